"""From approved records to stored results, and keeping those current."""
