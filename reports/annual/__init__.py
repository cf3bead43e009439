"""The annual monitoring report: its record and its producer. It lies here because it rests on issued reports."""
