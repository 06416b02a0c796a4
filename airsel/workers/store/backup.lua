-- Reads the job ARGV[1], its other revisions, and all their descendants in one atomic step. Returns nothing if that
-- job is gone or has a parent. Payloads and outputs (blobs) may be large, so only their field names are returned.
-- The reply has an entry for each job, parents before their children:
--   its id, its record, the names of its blobs, its children, and its scores in the waiting, due and expiry sets

local jobs = {}

local function read(id)
  local key, record, blobs = 'airsel:job:' .. id, {}, {}
  local queue = redis.call('HGET', key, 'queue')
  if not queue then return end
  for _, name in ipairs(redis.call('HKEYS', key)) do
    if name == 'payload' or name:sub(1, 4) == 'out:' then
      blobs[#blobs + 1] = name
    else
      record[#record + 1] = {name, redis.call('HGET', key, name)}
    end
  end
  local children = redis.call('LRANGE', 'airsel:children:' .. id, 0, -1)
  local scores = {}
  for _, set in ipairs({'airsel:waiting:' .. queue, 'airsel:due', 'airsel:expiry'}) do
    local score = redis.call('ZSCORE', set, id)
    if score then scores[#scores + 1] = {set, score} end
  end
  jobs[#jobs + 1] = {id, record, blobs, children, scores}
  for _, child in ipairs(children) do read(child) end
end

local parent, revisions = unpack(redis.call('HMGET', 'airsel:job:' .. ARGV[1], 'parent', 'revisions'))
if not parent then
  for _, id in ipairs(revisions and redis.call('LRANGE', revisions, 0, -1) or {ARGV[1]}) do read(id) end
end
return jobs
