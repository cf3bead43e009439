"""Programmes, roles, review, history, jobs, results, and the views that every kind of record shares."""
