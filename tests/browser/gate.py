from threading import Condition


class Gate:
    """Stands before the live server, so that no request still writes while a test's rows are deleted."""

    def __init__(self):
        self._is_open, self._inside, self._changed = False, 0, Condition()

    def open(self):
        self._is_open = True

    def close(self):
        with self._changed:
            self._is_open = False
            assert self._changed.wait_for(lambda: not self._inside, 60), "A request has not ended."

    def before(self, application):
        def answer(environ, start_response):
            with self._changed:
                if not self._is_open:
                    start_response("503 Service Unavailable", [])
                    return []
                self._inside += 1
            try:
                return application(environ, start_response)
            finally:
                with self._changed:
                    self._inside -= 1
                    self._changed.notify_all()

        return answer
