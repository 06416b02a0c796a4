-- Every change to a quote. This runs after `store.lua`, whose helpers it uses.
--
-- A quote is stored as a job record, so that lists, quotas, backups and deletion treat both alike. It is never queued
-- and never expires. The jobs that size its lines, print its offers and send its mail are its children.
--
--   airsel:job:<id>       hash: a job's record, with `number`, `stamp`, `head`, `line:<n>`, `event:<n>`, `part:<name>`
--                         and `out:<name>` for each result
--   airsel:quote-numbers  hash: the last quote number that each owner has used

local function start_quote(id)
  local entry = string.format('%016.0f', now) .. id
  local number = redis.call('HINCRBY', 'airsel:quote-numbers', args.owner, 1)
  set(id, 'id', id, 'format', FORMAT, 'kind', 'quote', 'queue', '', 'owner', args.owner, 'status', 'done',
    'reference', '', 'created', now, 'number', number, 'index', args.index, 'entry', entry)
  redis.call('ZADD', args.index, 0, entry)
  resize(id, RECORD_BYTES)
  if args.once then
    redis.call('SET', args.once, id)
    set(id, 'once', args.once, 'fingerprint', args.fingerprint)
  end
  if args.batch and get(args.batch, 'owner') == args.owner then set(args.batch, 'quote', id) end
end

-- Stores a new or changed quote, and returns its number. Returns false if the quote has been written since it was
-- read, or if a new quote's idempotency key is already in use.
function operations.save_quote()
  local id = args.id
  if args.index then
    if args.once and redis.call('EXISTS', args.once) == 1 then return false end
    start_quote(id)
  elseif get(id, 'stamp') ~= args.stamp then
    return false
  end
  local size = get(id, 'size')
  for _, name in ipairs(args.drops) do
    size = size - redis.call('HSTRLEN', key(id), name)
    redis.call('HDEL', key(id), name)
  end
  for name, index in pairs(args.writes) do
    size = size - redis.call('HSTRLEN', key(id), name) + #blob(index)
    set(id, name, blob(index))
  end
  resize(id, size)
  redis.call('HINCRBY', key(id), 'stamp', 1)
  if args.by_a_person then set(id, 'finished', now) end
  for _, job in ipairs(args.jobs) do create(job, args.owner, id) end
  return get(id, 'number')
end

-- Caches a quote's search terms until the quote next changes.
function operations.set_quote_terms()
  if get(args.id, 'stamp') == args.stamp then set(args.id, 'terms', blob(0), 'terms_stamp', args.stamp) end
  return true
end
