"""The S3 store, sparing of memory. Only an install with boto3 can import it."""

from threading import Lock
from typing import Any

from boto3.s3.transfer import TransferConfig  # type: ignore[import-untyped]
from storages.backends.s3 import S3Storage  # type: ignore[import-untyped]

# The smallest that S3 takes.
PART_SIZE = 5 * 2**20
_CONNECTING = Lock()


class LeanS3Storage(S3Storage):
    _shared: Any = None

    def get_default_settings(self) -> dict[str, Any]:
        # By default each upload holds ten parts in memory, for ten threads to send.
        one_part = TransferConfig(multipart_threshold=PART_SIZE, multipart_chunksize=PART_SIZE, use_threads=False)
        return {**super().get_default_settings(), "transfer_config": one_part}

    @property
    def connection(self) -> Any:
        """Shared, or each thread would load its own description of S3. Its client is safe to share."""
        with _CONNECTING:
            if self._shared is None:
                self._shared = super().connection
        return self._shared
