"""Work on many records at once, for every kind of record: review steps, deletion and corrections."""
