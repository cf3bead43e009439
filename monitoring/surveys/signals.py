"""What the models announce to the modules that are built on them."""

from django.dispatch import Signal

visit_approved = Signal()  # sent with `visit` and `user`, in the approving transaction
