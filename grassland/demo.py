"""The demo programme. Each app adds its invented data through `build(demo)` in its module `demo`."""

from importlib import import_module

from django.apps import apps
from django.db import transaction
from django.utils import translation
from django.utils.module_loading import module_has_submodule

from monitoring.core.auth.accounts import create_programme, new_password
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Job, Membership, Programme, Role, User
from monitoring.core.tasks.jobs import run_pending

NAMES = {
    Role.MANAGER: "演示项目管理员",
    Role.FIELD: "演示野外队员",
    Role.SUPERVISOR: "演示审核员",
    Role.VERIFIER: "演示核查员",
}


def _free_username(wanted: str) -> str:
    taken = set(User.objects.filter(username__startswith=wanted).values_list("username", flat=True))
    return next(name for n in range(len(taken) + 1) if (name := f"{wanted}{n or ''}") not in taken)


@transaction.atomic
def build_demo() -> Demo:
    users = {
        role: User.objects.create_user(_free_username(f"demo-{role.value}"), name=name, is_demo=True)
        for role, name in NAMES.items()
    }
    programme = create_programme(
        "演示项目（虚构数据）", users[Role.MANAGER], organisation="演示单位（虚构）", is_demo=True
    )
    for role in (Role.FIELD, Role.SUPERVISOR, Role.VERIFIER):
        Membership.objects.create(programme=programme, user=users[role], role=role)
    demo = Demo(programme, **{role.value: user for role, user in users.items()})
    for config in apps.get_app_configs():
        if config.name != "grassland" and module_has_submodule(config.module, "demo"):
            with translation.override("zh-hans"):
                import_module(f"{config.name}.demo").build(demo)
            run_pending(programme)
    if failed := Job.objects.filter(programme=programme, state=Job.State.FAILED).first():
        raise RuntimeError(f"A demo job failed: {failed.label}: {failed.errors}")
    return demo


def demo_logins() -> list[tuple[str, str, str]]:
    """Build the demo unless it is there, and give its people new passwords: (role, username, password)."""
    if not Programme.objects.filter(is_demo=True).exists():
        build_demo()
    logins = []
    for member in Membership.objects.filter(user__is_demo=True, programme__is_demo=True).order_by("pk"):
        password = new_password(member.user, must_change=False)
        logins.append((member.role, member.user.username, password))
    return logins
