-- Follows tracer.lua in a library. Each function is registered traced, and under a name that begins with `prefix`.

local function register(name, callback)
  local given = callback and {function_name = name, callback = callback} or name
  local called = given.callback
  redis.register_function({
    function_name = prefix .. given.function_name,
    callback = function(keys, arguments) return traced(called, keys, arguments) end,
    flags = given.flags,
  })
end

local api = {
  register_function = register,
  log = redis.log,
  LOG_DEBUG = redis.LOG_DEBUG, LOG_VERBOSE = redis.LOG_VERBOSE,
  LOG_NOTICE = redis.LOG_NOTICE, LOG_WARNING = redis.LOG_WARNING,
  REDIS_VERSION = redis.REDIS_VERSION, REDIS_VERSION_NUM = redis.REDIS_VERSION_NUM,
}
bind({redis = api, server = api})
body()
