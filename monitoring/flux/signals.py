"""What the models announce to the modules that are built on them."""

from django.dispatch import Signal

deleting_file = Signal()  # sent with `file` and `user`, before the deletion. A receiver may raise Refusal.
