"""Limits per minute, counted in Redis so that every API process shares them."""

import math

from werkzeug.exceptions import TooManyRequests

from airsel.services.context import current_store

# Returns the milliseconds to wait, or 0. The count stays out of the append-only file, or every request would wait
# for the disk; and a Redis that is too full to count must still let callers read and delete their jobs.
_COUNT = """
redis.set_repl(redis.REPL_NONE)
local count = redis.pcall('INCR', KEYS[1])
if type(count) ~= 'number' then return 0 end
if count == 1 then redis.call('PEXPIRE', KEYS[1], 60000) end
return count > tonumber(ARGV[1]) and redis.call('PTTL', KEYS[1]) or 0
"""


def count(counter: str, limit: int, what: str) -> None:
    """Count one event, and raise TooManyRequests if `counter` is over `limit` this minute. 0 means no limit."""
    if limit and (wait_ms := current_store().redis.eval(_COUNT, 1, f"airsel:rate:{counter}", limit)) > 0:
        seconds = math.ceil(wait_ms / 1000)
        raise TooManyRequests(f"The limit is {limit} {what} a minute. Try again in {seconds} s.", retry_after=seconds)
