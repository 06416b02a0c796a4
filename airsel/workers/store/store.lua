-- Every change to a job, each one atomic. ARGV is the operation, its JSON arguments, then the blobs they point to.
-- The reply is the operation's answer and the queue of each job that it made ready.
-- Times are microseconds on this server's clock, so the clocks of API and worker hosts need not agree.
--
--   airsel:job:<id>              hash: the record, `payload`, and `out:<name>` for each output
--   airsel:children:<id>         list: its parts and follow-ups
--   airsel:waiting:<queue>       sorted set: jobs ready to run, by the time they became so
--   airsel:due                   sorted set: running jobs by the end of their lease, retries by their due time
--   airsel:expiry                sorted set: ended jobs by the end of their retention
--   airsel:index:<kind>:<owner>  sorted set, in lexical order: <created><id><folded reference>
--   airsel:once:<digest>         string: the job that an idempotency key made
--   airsel:progress              hash: when each queue last had a job claimed
--   airsel:metrics               hash: counters

local FORMAT = 1
local DUE, EXPIRY, METRICS = 'airsel:due', 'airsel:expiry', 'airsel:metrics'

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

local function make_ready(id, since)
  local queue = get(id, 'queue')
  -- The offset keeps the jobs of one call in their order.
  redis.call('ZADD', waiting(queue), since or now + #readied, id)
  readied[#readied + 1] = queue
end

local function create(job, owner, parent)
  if redis.call('EXISTS', key(job.id)) == 1 then return false end
  set(job.id, 'id', job.id, 'format', FORMAT, 'kind', job.kind, 'queue', job.queue, 'owner', owner,
    'status', 'queued', 'reference', job.reference, 'created', now, 'payload', blob(job.payload))
  if parent then
    set(job.id, 'parent', parent)
    redis.call('RPUSH', 'airsel:children:' .. parent, job.id)
  end
  if job.keep_s ~= cjson.null then set(job.id, 'retention', job.keep_s) end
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
  redis.call('HDEL', key(id), 'token')
  redis.call('ZREM', DUE, id)
  redis.call('ZREM', waiting(get(id, 'queue')), id)
  count('ended:' .. status, id)
  local parent, retention = get(id, 'parent'), get(id, 'retention')
  if retention then
    redis.call('ZADD', EXPIRY, after(retention), id)
  elseif get(id, 'part') and redis.call('HINCRBY', key(parent), 'pending', -1) == 0 and is_open(parent) then
    make_ready(parent)
  end
  redis.call('PUBLISH', 'airsel:ended:' .. id, status)
end

local function cancel(id)
  if is_open(id) then close(id, 'cancelled') end
  for _, child in ipairs(children(id)) do cancel(child) end
end

local function erase(id)
  for _, child in ipairs(children(id)) do erase(child) end
  local index, entry, once = unpack(redis.call('HMGET', key(id), 'index', 'entry', 'once'))
  if index then redis.call('ZREM', index, entry) end
  if once then redis.call('DEL', once) end
  redis.call('ZREM', EXPIRY, id)
  redis.call('UNLINK', key(id), 'airsel:children:' .. id)
end

local function remove(id)
  local parent = get(id, 'parent')
  if parent then redis.call('LREM', 'airsel:children:' .. parent, 0, id) end
  cancel(id)
  erase(id)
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
  if not args.room then return 'full' end
  local id = args.job.id
  if create(args.job, args.owner) then
    local entry = string.format('%016.0f', now) .. id .. args.folded_reference
    redis.call('ZADD', args.index, 0, entry)
    set(id, 'index', args.index, 'entry', entry, 'retention', args.retention)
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
  local id = redis.call('ZPOPMIN', waiting(args.queue))[1]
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
  return true
end

function operations.finish()
  if not holds_claim() then return false end
  local id, parent = args.id, get(args.id, 'parent')
  for name, index in pairs(args.outputs) do set(id, 'out:' .. name, blob(index)) end
  if args.error then set(id, 'error', args.error) else redis.call('HDEL', key(id), 'error') end
  if parent and next(args.counts) then add_counts(parent, args.counts) end
  for _, job in ipairs(args.follow_ups) do create(job, get(id, 'owner'), id) end
  time_job(id)
  close(id, args.error and 'failed' or 'done')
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
  cancel(args.id)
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

function operations.sweep()
  local lapsed = {}
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', DUE, 0, now, 'LIMIT', 0, args.limit)) do
    redis.call('ZREM', DUE, id)
    if get(id, 'status') == 'running' then
      set(id, 'status', 'queued')
      redis.call('HDEL', key(id), 'token')
      count('retried:lost', id)
      make_ready(id, get(id, 'created'))  -- it has waited its turn once already
      lapsed[#lapsed + 1] = id
    elseif is_open(id) then
      make_ready(id)
    end
  end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', EXPIRY, 0, now, 'LIMIT', 0, args.limit)) do remove(id) end
  -- Each waiting job needs one message. Make up any shortfall, unless another worker is doing so.
  readied = {}
  for queue, messages in pairs(args.message_lists) do
    local missing = math.min(redis.call('ZCARD', waiting(queue)) - redis.call('LLEN', messages), args.limit)
    if missing > 0 and redis.call('SET', 'airsel:topping-up:' .. queue, 1, 'NX', 'PX', 900) then
      for _ = 1, missing do readied[#readied + 1] = queue end
    end
  end
  return lapsed
end

local answer = operations[ARGV[1]]()
return {answer, readied}
