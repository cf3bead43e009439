from monitoring.core.auth.accounts import create_programme
from monitoring.core.demo_cast import Demo
from monitoring.core.models import Membership, Role, User

PASSWORD = "meadow-sweet-41"


def make_cast(prefix=""):
    users = {role: User.objects.create_user(f"{prefix}{role}", password=PASSWORD) for role in Role.values}
    programme = create_programme(f"{prefix}programme", users["manager"])
    for role in ("field", "supervisor", "verifier"):
        Membership.objects.create(programme=programme, user=users[role], role=role)
    return Demo(programme, **users)
