"""Sites: the places where everything is measured."""
