from django.test import Client

from monitoring.core.auth.accounts import setup_path
from monitoring.core.models import Membership, Programme, User
from tests.cast import PASSWORD


def log_in(username, password):
    client = Client()
    return client, client.post("/login/", {"username": username, "password": password})


def add(client, cast, username, role="field"):
    return client.post(f"/p/{cast.programme.pk}/members/", {"username": username, "name": "x", "role": role})


def reset(client, cast, user):
    member = Membership.objects.get(programme=cast.programme, user=user)
    return client.post(f"/p/{cast.programme.pk}/members/{member.pk}/", {"reset": ""})


def test_the_setup_link_works_once(db, client):
    link = setup_path()
    fields = {"username": "admin", "password1": PASSWORD, "password2": PASSWORD, "programme": "First"}
    assert client.post("/setup/wrong/", fields).status_code == 404
    assert client.post(link, fields, follow=True).context["request"].access.role == "manager"
    assert Client().post(link, fields | {"username": "second"}).status_code == 404
    assert list(User.objects.values_list("username", "is_superuser")) == [("admin", True)]


def test_a_new_member_must_replace_the_first_password(cast, as_user):
    password = add(as_user(cast.manager), cast, "batu").context["password"]
    client, _ = log_in("Batu", password)
    home = f"/p/{cast.programme.pk}/"
    assert client.get(home).url == "/password/"
    client.post("/password/", {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert client.get(home).status_code == 200


def test_repeated_failures_lock_the_login_until_a_reset(cast, as_user):
    for _ in range(5):
        log_in("field", "wrong")
    locked = log_in("FIELD", PASSWORD)[1]
    assert locked.status_code == 429 and "登录失败次数过多" in locked.text
    assert log_in("supervisor", PASSWORD)[1].status_code == 302
    password = reset(as_user(cast.manager), cast, cast.field).context["password"]
    assert log_in("field", password)[1].status_code == 302


def test_a_manager_cannot_take_in_another_programmes_account(cast, other_cast, as_user):
    assert "is taken" in add(as_user(cast.manager, "en"), cast, "Other-Supervisor").text
    assert other_cast.supervisor.memberships.count() == 1


def test_a_shared_account_slips_out_of_each_managers_hands(cast, other_cast, as_user):
    User.objects.filter(pk=other_cast.manager.pk).update(is_superuser=True)
    manager = as_user(cast.manager, "en")
    known_to_the_manager, _ = log_in("field", PASSWORD)
    add(as_user(other_cast.manager), other_cast, "field")
    assert known_to_the_manager.get(f"/p/{other_cast.programme.pk}/").url.startswith("/login/")
    assert log_in("field", PASSWORD)[1].status_code == 200
    assert "password" not in reset(manager, cast, cast.field).context


def test_a_manager_cannot_reset_the_administrator(cast, as_user):
    User.objects.filter(pk=cast.supervisor.pk).update(is_superuser=True)
    reset(as_user(cast.manager), cast, cast.supervisor)
    assert User.objects.get(pk=cast.supervisor.pk).check_password(PASSWORD)


def test_the_administrator_is_an_outsider_to_other_programmes(cast, other_cast, as_user):
    User.objects.filter(pk=other_cast.manager.pk).update(is_superuser=True)
    assert as_user(other_cast.manager).get(f"/p/{cast.programme.pk}/").status_code == 404


def test_only_the_administrator_starts_a_programme(cast, as_user):
    assert as_user(cast.manager).post("/programmes/", {"name": "Mine"}).status_code == 403
    User.objects.filter(pk=cast.manager.pk).update(is_superuser=True)
    as_user(cast.manager).post("/programmes/", {"name": "Mine"})
    assert Programme.objects.get(name="Mine").terms.count() == 23


def test_access_ends_at_once_but_never_for_the_last_manager(cast, as_user):
    manager, team = as_user(cast.manager), as_user(cast.field)
    for user in (cast.field, cast.manager):
        manager.post(f"/p/{cast.programme.pk}/members/{user.memberships.get().pk}/", {"role": "field"})
    assert team.get(f"/p/{cast.programme.pk}/").status_code == 404
    assert manager.get(f"/p/{cast.programme.pk}/members/").status_code == 200


def test_chinese_is_the_default_whatever_the_browser_asks_for(db, client):
    assert "草地碳汇监测" in client.get("/login/", headers={"Accept-Language": "en-GB"}).text
    assert client.get("/language/en/?next=//elsewhere.example/").url == "/"
    assert "Grassland Carbon Monitoring" in client.get("/login/").text


def test_the_page_asks_before_it_replaces_an_existing_accounts_password(cast, other_cast, as_user):
    User.objects.filter(pk=other_cast.manager.pk).update(is_superuser=True)
    User.objects.filter(pk=cast.field.pk).update(name="李敏")
    client, url = as_user(other_cast.manager), f"/p/{other_cast.programme.pk}/members/"
    assert 'name="ask_first"' in client.get(url).text
    typed = {"username": "Field", "name": "另一个人", "role": "field", "ask_first": ""}
    assert "用户名 field 已属于 李敏" in client.post(url, typed).text
    assert cast.field.memberships.count() == 1
    assert User.objects.get(pk=cast.field.pk).check_password(PASSWORD)
    assert "password" in client.post(url, typed | {"username": "newcomer"}).context


def test_asking_does_not_tell_a_manager_whose_account_it_is(cast, other_cast, as_user):
    User.objects.filter(pk=other_cast.field.pk).update(name="李敏")
    typed = {"username": "other-field", "name": "x", "role": "field", "ask_first": ""}
    page = as_user(cast.manager).post(f"/p/{cast.programme.pk}/members/", typed).text
    assert "已被使用" in page and "李敏" not in page


def test_the_log_of_members_and_settings_is_in_the_readers_language(cast, as_user):
    client, base = as_user(cast.manager), f"/p/{cast.programme.pk}"
    add(client, cast, "batu", "verifier")
    client.post(f"{base}/members/{cast.field.memberships.get().pk}/", {"role": "field"})
    client.post(f"{base}/settings/", {"name": "甲; 乙", "allow_self_approval": "on"})
    page = client.get(f"{base}/members/").text
    for expected in ("batu (核查员)", "field (已停用)", "项目名称：甲; 乙", "自己录入的数据：是"):
        assert expected in page


def test_adding_a_term_again_keeps_its_english_name_unless_another_is_given(cast, as_user):
    client, url = as_user(cast.manager), f"/p/{cast.programme.pk}/terms/"
    term = {"list": "grassland_type", "name": "温性草原"}
    assert "未作改动" in client.post(url, term, follow=True).text
    assert cast.programme.terms.get(**term).name_en == "Temperate steppe"
    client.post(url, term | {"name_en": "Steppe"})
    assert cast.programme.terms.get(**term).name_en == "Steppe"


def test_djangos_own_messages_are_reworded(cast, as_user):
    page = as_user(cast.field).post("/password/", {"new_password1": "12", "new_password2": "12"}).text
    assert "请填写此项" in page and "密码太短，至少要有 8 个字符" in page and "你" not in page
