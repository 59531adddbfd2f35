from threading import Lock

from django.contrib.auth.hashers import Argon2PasswordHasher

_ONE_AT_A_TIME = Lock()


class BoundedArgon2(Argon2PasswordHasher):
    """Django's takes 100 MiB in each thread at once, so a few sign-ins would quadruple a worker.

    This does about the same work in 48 MiB, where OWASP asks for 19 MiB and two passes.
    """

    memory_cost, time_cost, parallelism = 48 * 1024, 4, 4

    def encode(self, password: str, salt: str) -> str:
        with _ONE_AT_A_TIME:
            return super().encode(password, salt)

    def verify(self, password: str, encoded: str) -> bool:
        with _ONE_AT_A_TIME:
            return super().verify(password, encoded)

    def must_update(self, encoded: str) -> bool:
        """Never for a hash that is as strong: a new one would end the account's other sessions and tokens."""
        made = self.decode(encoded)
        return bool(made["memory_cost"] * made["time_cost"] < self.memory_cost * self.time_cost)
