"""One call to a language model, in terms that belong to no provider."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from cryptography.fernet import InvalidToken
from django.db import transaction

from assistant.connections import addresses
from assistant.connections.services import Connection
from core.crypto import decrypt
from core.errors import Problem
from core.text import check_json

logger = logging.getLogger(__name__)

RETRY_PAUSE_SECONDS = 0.5
UNREADABLE = "The model's reply could not be read. Try again."
_KEY_REFUSED = "The model's provider refused the key. An admin can replace it."
_BUSY = "The model is busy, or its quota is used up. Try again shortly."
MESSAGE_FOR_STATUS = {
    400: "The model's provider refused the request. An admin can check the model's name.",
    401: _KEY_REFUSED,
    403: _KEY_REFUSED,
    404: "The provider has no such model at this address. An admin can check both.",
    429: _BUSY,
    529: _BUSY,
}
EMPTY = "The model's reply was empty. Try again."
CUT_OFF = "The model's reply was cut off, so none of it was used. Try again."
TOO_LONG = "The model's reply was cut off at its length limit, so none of it was used. Ask for less at a time."
_DECLINED = "The model or its provider declined to finish this reply, so none of it was used. Try other words."
# Why a reply ended, as OpenAI, Anthropic and compatible servers put it.
FINISHED = {"stop", "tool_calls", "function_call", "end_turn", "tool_use", "stop_sequence", "eos", "eos_token"}
MESSAGE_FOR_STOP = {
    **dict.fromkeys(("length", "max_tokens", "model_length", "model_context_window_exceeded"), TOO_LONG),
    **dict.fromkeys(("content_filter", "refusal"), _DECLINED),
    **dict.fromkeys(("pause_turn", "abort", "error", "insufficient_system_resource"), CUT_OFF),
}


@dataclass(frozen=True)
class Call:
    id: str
    name: str
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Turn:
    role: Literal["user", "assistant", "tool"]
    text: str = ""
    calls: Sequence[Call] = ()
    call_id: str = ""


@dataclass(frozen=True)
class ToolSpec:
    name: str
    description: str
    schema: dict[str, Any]


@dataclass(frozen=True)
class Reply:
    text: str
    calls: Sequence[Call] = ()


class ProviderFailed(Problem):
    """Its message is always our own: a provider's can quote the key or the prompt."""

    status = 502
    code = "provider_failed"
    title = "The model did not answer"
    message = "The model's provider had a fault. Try again."


class Unfinished(ProviderFailed):
    """Nothing of such a reply is used: half a call can be valid, and would write half a text."""

    code = "reply_unfinished"


def require_finished(reason: str | None, *, has_calls: bool) -> None:
    """Compatible servers have words of their own, or none. A word that we do not know never lets a tool run."""
    if reason in MESSAGE_FOR_STOP:
        raise Unfinished(MESSAGE_FOR_STOP[reason])
    if has_calls and reason and reason not in FINISHED:
        raise Unfinished(CUT_OFF)


def complete(connection: Connection, *, system: str, messages: list[Turn], tools: Sequence[ToolSpec] = ()) -> Reply:
    if transaction.get_connection().in_atomic_block:
        raise AssertionError("A model must not be called while a transaction is open.")
    if not addresses.is_allowed(connection.base_url):
        raise ProviderFailed("The operator no longer allows the model's address. An admin can change it.")
    try:
        adapter = import_module(f"assistant.connections.{connection.provider}_api")
    except ImportError:
        raise ProviderFailed("Models need Latchkey's `models` extra, which the operator has not installed.") from None
    try:
        key = decrypt(connection.encrypted_key) if connection.encrypted_key else ""
    except InvalidToken:
        raise ProviderFailed("The model's key can no longer be decrypted. An admin can enter it again.") from None

    # The SDKs' own retries are off, since they wait for as long as a provider asks.
    for is_last_try in (False, True):
        try:
            return _checked(adapter.send(connection, key, system, messages, tools))
        except Unfinished:
            raise
        except adapter.sdk.APIStatusError as error:
            status = error.status_code
            logger.warning("The model's provider answered with status %s.", status)
            if is_last_try or (status != 429 and status < 500):
                raise ProviderFailed(MESSAGE_FOR_STATUS.get(status)) from None
            time.sleep(RETRY_PAUSE_SECONDS)
        except adapter.sdk.APIConnectionError:
            raise ProviderFailed("The model could not be reached, or took too long. Try again.") from None
        # The SDKs do not validate replies, and a compatible server can send anything.
        except (adapter.sdk.APIError, AttributeError, LookupError, TypeError, ValueError, Problem) as error:
            logger.warning("The model's reply could not be read: %s.", type(error).__name__)
            break
    raise ProviderFailed(UNREADABLE)


def _checked(reply: Reply) -> Reply:
    texts = [reply.text, *(text for call in reply.calls for text in (call.id, call.name))]
    arguments = [call.arguments for call in reply.calls]
    if not all(isinstance(each, str) for each in texts) or not all(isinstance(each, dict) for each in arguments):
        raise TypeError
    check_json([texts, arguments])
    return reply
