"""Our session store must agree with Django's, which released versions used."""

from datetime import timedelta

import pytest
from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.contrib.sessions.models import Session
from django.utils import timezone

from monitoring.core.auth.sessions import SessionStore

pytestmark = pytest.mark.django_db


@pytest.fixture
def key():
    session = db.SessionStore()
    session["who"] = "巴特尔"
    session.save()
    return session.session_key


def test_each_store_reads_what_the_other_wrote(key):
    other = db.SessionStore()
    other["who"] = "其其格"
    other.save()
    Session.objects.update(expire_date=timezone.now() + timedelta(minutes=1))

    ours = SessionStore(key)
    ours["saves"] = [["a", "/p/1/"]]
    ours.save()

    assert db.SessionStore(key).load() == {"who": "巴特尔", "saves": [["a", "/p/1/"]]}
    assert SessionStore(other.session_key).load() == {"who": "其其格"}
    left = Session.objects.get(pk=key).expire_date - timezone.now()
    assert timedelta(days=30, minutes=-10) < left <= timedelta(days=30)


def test_an_expired_session_is_empty_and_its_key_is_not_used_again(key):
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    session = SessionStore(key)
    assert "who" not in session
    session["new"] = 1
    session.save()
    assert session.session_key != key
    assert db.SessionStore(session.session_key).load() == {"new": 1}


def test_a_save_does_not_bring_back_a_session_that_has_logged_out(key):
    session = SessionStore(key)
    session["late"] = True
    db.SessionStore(key).flush()
    with pytest.raises(UpdateError):
        session.save()
    assert not Session.objects.exists()
