from django.db import models


class AttemptCount(models.Model):
    """One window of a rate limit. It lives in the database so that every process counts together."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField()
    resets_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key


class KeyMark(models.Model):
    """An encryption key that stored secrets may be under."""

    fingerprint = models.CharField(primary_key=True, max_length=64)

    def __str__(self) -> str:
        return self.fingerprint
