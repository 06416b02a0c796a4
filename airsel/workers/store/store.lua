-- Every change to a job, each one atomic. ARGV is the operation, its JSON arguments, then the blobs they point to.
-- The reply is the operation's return value and the queue of each job that it made ready to run.
-- Times are microseconds on this server's clock, so the clocks of API and worker hosts need not agree.
--
--   airsel:job:<id>              hash: the record, `payload`, and `out:<name>` for each output
--   airsel:children:<id>         list: the ids of the job's parts and follow-ups
--   airsel:waiting:<queue>       sorted set: jobs ready to run, by the time they became so
--   airsel:due                   sorted set: running jobs by the end of their lease, retries by their due time
--   airsel:expiry                sorted set: ended jobs by the end of their retention
--   airsel:index:<kind>:<owner>  sorted set, in lexical order: <created><id><folded reference>, then \255 and its terms
--   airsel:revisions:<first id>  list: the revisions of a job that are kept, oldest first, once it has had a second
--   airsel:usage                 hash: each owner's bytes, which are the sum of the `size` of its jobs
--   airsel:usage:scan            string: the SCAN cursor of the search for jobs that have no `size`, or 'done'
--   airsel:once:<digest>         string: the id of the job that an idempotency key created
--   airsel:progress              hash: when each queue last had a job claimed
--   airsel:metrics               hash: counters
--   airsel.webhooks-by-owner     sorted set, in lexical order: <owner> <created><id> of each waiting webhook. It is
--                                made again from airsel:waiting:webhooks whenever the two differ, so no backup has it

local FORMAT = 1
local DUE, EXPIRY, METRICS = 'airsel:due', 'airsel:expiry', 'airsel:metrics'
local USAGE, SCAN = 'airsel:usage', 'airsel:usage:scan'
local BY_OWNER = 'airsel.webhooks-by-owner'
local RECORD_BYTES = 1000  -- about what a job takes beside its blobs

local args = cjson.decode(ARGV[2])
local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]
local readied = {}

local function key(id) return 'airsel:job:' .. id end
local function get(id, name) return redis.call('HGET', key(id), name) end
local function set(id, ...) redis.call('HSET', key(id), ...) end
local function blob(index) return ARGV[3 + index] end
local function waiting(queue) return 'airsel:waiting:' .. queue end
local function children(id) return redis.call('LRANGE', 'airsel:children:' .. id, 0, -1) end
local function record(id) return redis.call('HMGET', key(id), unpack(args.fields)) end
local function after(seconds) return now + math.floor(seconds * 1000000) end
local function count(name, id) redis.call('HINCRBY', METRICS, name .. ':' .. get(id, 'kind'), 1) end
local function holds_claim() return get(args.id, 'token') == args.token end

local function is_open(id)
  local status = get(id, 'status')
  return status == 'queued' or status == 'running'
end

local function by_owner_entry(id)
  local owner, created = unpack(redis.call('HMGET', key(id), 'owner', 'created'))
  return string.format('%s %016.0f%s', owner or '', created or 0, id)
end

-- Pops the oldest webhook whose owner is not in `args.busy`. It takes one step per owner, however long the backlogs.
local function pop_webhook()
  local queue = waiting('webhooks')
  if redis.call('ZCARD', BY_OWNER) ~= redis.call('ZCARD', queue) then
    redis.call('DEL', BY_OWNER)
    for _, id in ipairs(redis.call('ZRANGE', queue, 0, -1)) do redis.call('ZADD', BY_OWNER, 0, by_owner_entry(id)) end
  end
  local entry, oldest, chosen = redis.call('ZRANGE', BY_OWNER, 0, 0)[1]
  while entry do
    local owner, rest = entry:match('^(.*) (%S+)$')
    if not args.busy[owner] and (not oldest or rest < oldest) then oldest, chosen = rest, entry end
    entry = redis.call('ZRANGEBYLEX', BY_OWNER, '(' .. owner .. ' ~', '+', 'LIMIT', 0, 1)[1]
  end
  if not chosen then return nil end
  redis.call('ZREM', BY_OWNER, chosen)
  local id = oldest:sub(17)
  return redis.call('ZREM', queue, id) == 1 and id
end

local function make_ready(id, since)
  local queue = get(id, 'queue')
  -- The offset keeps the jobs of one call in their order.
  redis.call('ZADD', waiting(queue), since or now + #readied, id)
  -- Webhooks are not run by the worker pool, but by `courier.py`, which subscribes to this channel.
  if queue == 'webhooks' then
    redis.call('ZADD', BY_OWNER, 0, by_owner_entry(id))
    redis.call('PUBLISH', waiting(queue), id)
  else
    readied[#readied + 1] = queue
  end
end

-- Whether a job, or an ancestor of it, is deleted before its parent, as a built file is. Such a job does not count
-- towards its owner's quota.
local function is_temporary(id)
  local parent = get(id, 'parent')
  return parent and (get(id, 'retention') or is_temporary(parent))
end

local function resize(id, size)
  local owner, before = unpack(redis.call('HMGET', key(id), 'owner', 'size'))
  set(id, 'size', size)
  if redis.call('HINCRBY', USAGE, owner, size - (before or 0)) <= 0 then redis.call('HDEL', USAGE, owner) end
end

local function measure(id)
  if is_temporary(id) then return end
  local size = RECORD_BYTES + (get(id, 'promised') or 0)
  for _, name in ipairs(redis.call('HKEYS', key(id))) do
    if name == 'payload' or name:sub(1, 4) == 'out:' then size = size + redis.call('HSTRLEN', key(id), name) end
  end
  resize(id, size)
end

-- Adds some of the jobs stored by release 0.1.0, which have no `size`, to the usage. Returns true once none are left.
local function measure_earlier()
  local cursor = redis.call('GET', SCAN) or '0'
  if cursor == 'done' then return true end
  redis.call('DEL', SCAN)  -- as in `remove`, so that a full Redis can be measured and pruned
  local found = redis.call('SCAN', cursor, 'MATCH', key('*'), 'COUNT', args.limit)
  for _, name in ipairs(found[2]) do
    local id = name:sub(#key('') + 1)
    if not get(id, 'size') then measure(id) end
  end
  redis.call('SET', SCAN, found[1] == '0' and 'done' or found[1])
  return found[1] == '0'
end

local function set_outputs(id, outputs)
  for name, index in pairs(outputs) do set(id, 'out:' .. name, blob(index)) end
end

-- Appends a job's search terms to its index entry. Terms too long for the index are stored as the output `terms`,
-- and the entry gets a second \255 in their place.
local function set_terms(id, terms)
  local index, entry = unpack(redis.call('HMGET', key(id), 'index', 'entry'))
  if not index or entry:find('\255', 1, true) then return end
  local longer = entry .. '\255' .. (terms.text or '\255')
  if terms.blob then set(id, 'out:terms', blob(terms.blob)) end
  set(id, 'entry', longer)
  redis.call('ZREM', index, entry)
  redis.call('ZADD', index, 0, longer)
end

local function create(job, owner, parent)
  if redis.call('EXISTS', key(job.id)) == 1 then return false end
  set(job.id, 'id', job.id, 'format', FORMAT, 'kind', job.kind, 'queue', job.queue, 'owner', owner,
    'status', 'queued', 'reference', job.reference, 'created', now, 'payload', blob(job.payload), 'promised', job.promised)
  set_outputs(job.id, job.outputs)
  if parent then
    set(job.id, 'parent', parent)
    redis.call('RPUSH', 'airsel:children:' .. parent, job.id)
  end
  if job.keep_s ~= cjson.null then set(job.id, 'retention', job.keep_s) end
  measure(job.id)
  local pending = 0
  for _, part in ipairs(job.parts) do
    if create(part, owner, job.id) then
      set(part.id, 'part', 1)
      pending = pending + 1
    end
  end
  if pending > 0 then set(job.id, 'pending', pending) else make_ready(job.id) end
  return true
end

local function close(id, status)
  set(id, 'status', status, 'finished', now)
  redis.call('HDEL', key(id), 'token', 'promised')
  measure(id)
  redis.call('ZREM', DUE, id)
  local queue = get(id, 'queue')
  if redis.call('ZREM', waiting(queue), id) == 1 and queue == 'webhooks' then
    redis.call('ZREM', BY_OWNER, by_owner_entry(id))
  end
  count('ended:' .. status, id)
  local parent, retention = get(id, 'parent'), get(id, 'retention')
  if retention then
    redis.call('ZADD', EXPIRY, after(retention), id)
  elseif get(id, 'part') and redis.call('HINCRBY', key(parent), 'pending', -1) == 0 and is_open(parent) then
    make_ready(parent)
  end
  redis.call('PUBLISH', 'airsel:ended:' .. id, status)
end

-- Queues the webhook for a selection or batch that has just ended, if its owner has an enabled endpoint.
local function announce(id)
  local kind, owner = unpack(redis.call('HMGET', key(id), 'kind', 'owner'))
  if kind ~= 'selection' and kind ~= 'batch' then return end
  local endpoint = redis.call('HGET', 'airsel:access:webhooks', owner)
  if not endpoint or cjson.decode(endpoint).disabled then return end
  local webhook = id .. '-webhook'
  set(webhook, 'id', webhook, 'format', FORMAT, 'kind', 'webhook', 'queue', 'webhooks', 'owner', owner,
    'status', 'queued', 'reference', '', 'created', now, 'parent', id)
  redis.call('RPUSH', 'airsel:children:' .. id, webhook)
  make_ready(webhook)
end

local function cancel(id, spared_kind)
  if is_open(id) then close(id, 'cancelled') end
  for _, child in ipairs(children(id)) do
    if get(child, 'kind') ~= spared_kind then cancel(child) end
  end
end

local function erase(id)
  for _, child in ipairs(children(id)) do erase(child) end
  local index, entry, once = unpack(redis.call('HMGET', key(id), 'index', 'entry', 'once'))
  if index then redis.call('ZREM', index, entry) end
  if once then redis.call('DEL', once) end
  if get(id, 'size') then resize(id, 0) end
  redis.call('ZREM', EXPIRY, id)
  redis.call('UNLINK', key(id), 'airsel:children:' .. id)
end

local function size_at_rest(id)
  if is_temporary(id) then return 0 end
  if is_open(id) then return false end
  local size = tonumber(get(id, 'size') or 0)
  for _, child in ipairs(children(id)) do
    local more = size_at_rest(child)
    if not more then return false end
    size = size + more
  end
  return size
end

local function is_latest(id)
  local revisions = get(id, 'revisions')
  return not revisions or redis.call('LINDEX', revisions, -1) == id
end

local function join_revisions(id, previous, borrows)
  local revisions = get(previous, 'revisions') or 'airsel:revisions:' .. previous
  if redis.call('HSETNX', key(previous), 'revisions', revisions) == 1 then redis.call('RPUSH', revisions, previous) end
  redis.call('RPUSH', revisions, id)
  local number = (get(previous, 'last_number') or get(previous, 'revision') or 1) + 1
  set(id, 'revisions', revisions, 'previous', previous, 'revision', number, 'borrows', borrows)
end

-- Removes a job from its list of revisions. Each of its parts that later revisions reuse (`borrows`) becomes a child
-- of the first of those revisions, so that a part always has a parent.
local function leave_revisions(id, revisions)
  local own, was_latest = {}, is_latest(id)
  for _, child in ipairs(children(id)) do own[child] = true end
  local place = redis.call('LPOS', revisions, id)  -- a restore that was cut short may have left it out
  for _, heir in ipairs(place and redis.call('LRANGE', revisions, place + 1, -1) or {}) do
    for part in get(heir, 'borrows'):gmatch('%S+') do
      if own[part] then
        own[part] = nil
        set(part, 'parent', heir)
        redis.call('LREM', 'airsel:children:' .. id, 1, part)
        redis.call('RPUSH', 'airsel:children:' .. heir, part)
      end
    end
  end
  redis.call('LREM', revisions, 1, id)
  local latest = redis.call('LINDEX', revisions, -1)
  -- A customer may have seen this revision, so its number is not used again.
  if was_latest and latest then set(latest, 'last_number', get(id, 'last_number') or get(id, 'revision')) end
end

local function remove(id)
  redis.call('ZREM', EXPIRY, id)  -- comes first: a full Redis lets a script go on once it has begun to write
  local revisions = get(id, 'revisions')
  if revisions then leave_revisions(id, revisions) end
  local parent = get(id, 'parent')
  if parent then redis.call('LREM', 'airsel:children:' .. parent, 0, id) end
  cancel(id)
  erase(id)
end

-- Deletes a job whose retention is over. The latest revision must outlast the others, whatever their retention, or an
-- older one would become the latest. So its expiry is put off until the oldest revision expires, but by no more than
-- one retention period, in case the others are deleted sooner.
local function expire(id)
  local revisions = get(id, 'revisions')
  local first = revisions and is_latest(id) and redis.call('LINDEX', revisions, 0)
  if not first or first == id then return remove(id) end
  redis.call('ZREM', EXPIRY, id)  -- comes first for the same reason as in `remove`
  local first_expires = tonumber(redis.call('ZSCORE', EXPIRY, first)) or math.huge
  redis.call('ZADD', EXPIRY, math.min(first_expires + 1, after(get(id, 'retention'))), id)
end

local function add_counts(id, counts)
  local sums = cjson.decode(get(id, 'counts') or '{}')
  for name, amount in pairs(counts) do sums[name] = (sums[name] or 0) + amount end
  set(id, 'counts', cjson.encode(sums))
end

local function time_job(id)
  local seconds = (now - get(id, 'created')) / 1000000
  local bucket = '+Inf'
  for _, bound in ipairs(args.buckets) do
    if seconds <= tonumber(bound) then bucket = bound break end
  end
  count('latency:' .. bucket, id)
  redis.call('HINCRBYFLOAT', METRICS, 'latency:sum:' .. get(id, 'kind'), seconds)
end

local operations = {}

function operations.submit()
  local earlier = args.once and redis.call('GET', args.once)
  if earlier then
    return get(earlier, 'fingerprint') == args.fingerprint and record(earlier) or 'conflict'
  end
  if args.revises and not (get(args.revises, 'owner') == args.owner and is_latest(args.revises)) then
    return 'superseded'
  end
  if not args.room then return 'full' end
  local id = args.job.id
  if create(args.job, args.owner) then
    local entry = string.format('%016.0f', now) .. id .. args.folded_reference
    redis.call('ZADD', args.index, 0, entry)
    set(id, 'index', args.index, 'entry', entry, 'retention', args.retention)
    if args.revises then join_revisions(id, args.revises, args.borrows) end
    if args.once then
      redis.call('SET', args.once, id)
      set(id, 'once', args.once, 'fingerprint', args.fingerprint)
    end
  end
  return record(id)
end

function operations.attach()
  local owner = get(args.id, 'owner')
  if not owner then return false end
  create(args.job, owner, args.id)
  return record(args.job.id)
end

function operations.claim()
  local id
  if args.queue == 'webhooks' then id = pop_webhook() else id = redis.call('ZPOPMIN', waiting(args.queue))[1] end
  if not id or not is_open(id) then return false end
  set(id, 'status', 'running', 'token', args.token)
  redis.call('HINCRBY', key(id), 'attempts', 1)
  redis.call('ZADD', DUE, after(args.lease), id)
  redis.call('HSET', 'airsel:progress', args.queue, now)
  if get(id, 'part') then set(get(id, 'parent'), 'status', 'running') end
  return record(id)
end

function operations.renew()
  if not holds_claim() then return false end
  redis.call('ZADD', DUE, after(args.lease), args.id)
  return true
end

function operations.write()
  if not holds_claim() then return false end
  set(args.id, 'out:' .. args.name, blob(0))
  measure(args.id)
  return true
end

function operations.set_terms()
  for id, terms in pairs(args.terms) do
    if get(id, 'owner') then
      set_terms(id, terms)
      measure(id)
    end
  end
  return true
end

operations.measure_earlier = measure_earlier

function operations.size_at_rest() return size_at_rest(args.id) end

function operations.finish()
  if not holds_claim() then return false end
  local id, parent = args.id, get(args.id, 'parent')
  set_outputs(id, args.outputs)
  if args.terms then set_terms(id, args.terms) end
  if args.error then set(id, 'error', args.error) else redis.call('HDEL', key(id), 'error') end
  if parent and next(args.counts) then add_counts(parent, args.counts) end
  for _, job in ipairs(args.follow_ups) do create(job, get(id, 'owner'), id) end
  time_job(id)
  close(id, args.error and 'failed' or 'done')
  announce(id)
  return true
end

function operations.retry()
  if not holds_claim() then return false end
  set(args.id, 'status', 'queued', 'attempts', 0, 'error', args.error)
  redis.call('HDEL', key(args.id), 'token')
  redis.call('HINCRBY', key(args.id), 'retries', 1)
  redis.call('ZADD', DUE, after(args.delay), args.id)
  count('retried:asked', args.id)
  return true
end

function operations.cancel()
  local was_open = is_open(args.id)
  cancel(args.id, 'webhook')  -- the job may have ended since its caller last read it
  if was_open then announce(args.id) end
  return true
end

function operations.delete()
  remove(args.id)
  return true
end

function operations.keep()
  local retention = get(args.id, 'retention')
  if retention then redis.call('ZADD', EXPIRY, 'XX', after(retention), args.id) end
  return true
end

function operations.keep_with_parent()
  if redis.call('HDEL', key(args.id), 'retention') == 1 then
    redis.call('ZREM', EXPIRY, args.id)
    measure(args.id)
  end
  return true
end

function operations.sweep()
  local lapsed = {}
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', DUE, 0, now, 'LIMIT', 0, args.limit)) do
    redis.call('ZREM', DUE, id)
    if get(id, 'status') == 'running' then
      set(id, 'status', 'queued')
      redis.call('HDEL', key(id), 'token')
      count('retried:lost', id)
      make_ready(id, get(id, 'created'))  -- back to the front of the queue: it has already waited its turn
      lapsed[#lapsed + 1] = id
    elseif is_open(id) then
      make_ready(id)
    end
  end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', EXPIRY, 0, now, 'LIMIT', 0, args.limit)) do expire(id) end
  measure_earlier()
  -- Each waiting job needs one Celery message. Make up any shortfall, unless another worker is doing so.
  readied = {}
  for queue, messages in pairs(args.message_lists) do
    local missing = math.min(redis.call('ZCARD', waiting(queue)) - redis.call('LLEN', messages), args.limit)
    if missing > 0 and redis.call('SET', 'airsel:topping-up:' .. queue, 1, 'NX', 'PX', 900) then
      for _ = 1, missing do readied[#readied + 1] = queue end
    end
  end
  return lapsed
end
