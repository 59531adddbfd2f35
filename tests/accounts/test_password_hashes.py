from django.contrib.auth.hashers import Argon2PasswordHasher, verify_password

from config import settings as product


def test_hashes_made_with_more_memory_still_work_and_only_weaker_ones_are_replaced(settings):
    settings.PASSWORD_HASHERS = product.PASSWORD_HASHERS
    earlier, weak = Argon2PasswordHasher(), Argon2PasswordHasher()
    weak.memory_cost = 1024
    hashes = [hasher.encode("right", hasher.salt()) for hasher in (earlier, weak)]

    assert [verify_password("right", each) for each in hashes] == [(True, False), (True, True)]
    assert not verify_password("wrong", hashes[0])[0]
