-- Builds the world that scripts see, out of the parts of Lua's library that are safe. This state's own globals hold
-- the rest (debug above all), and no script can reach them: that is why there is no getfenv or setfenv.
--
-- globals: the tables written in Java. This file adds to it.
-- checkpoint: raises an error if the running script must end.
-- rewriteVarargs: see VarargRewriter.java.
-- chunk: the name that scripts are compiled under.
local globals, checkpoint, rewriteVarargs, chunk = ...

local error, next, pairs, rawget, rawset, select, setmetatable, type, unpack, xpcall =
  error, next, pairs, rawget, rawset, select, setmetatable, type, unpack, xpcall
local find, gmatch, gsub, match = string.find, string.gmatch, string.gsub, string.match
local getinfo, sethook = debug.getinfo, debug.sethook

local INSTRUCTIONS_PER_CHECKPOINT = 100000
local MAX_PATTERN_BRANCHES = 20000
local READ_ONLY = 'Attempt to modify a readonly table'

local function adopt(library, source, names)
  for name in gmatch(names, '%S+') do
    library[name] = source[name]
  end
  return library
end

-- Locating errors. Lua blames a bad argument on the caller, which for a guarded function is the guard in this file.

local OURS = getinfo(1, 'S').source
local OUR_PREFIX = '^' .. getinfo(1, 'S').short_src .. ':%d+: '
-- A tail call to a guard leaves no trace of the line it was on.
local UNKNOWN_FRAME = {source = '@' .. chunk, short_src = chunk, currentline = 1}

local function scriptFrame(level)
  local frame = getinfo(level, 'Sl')
  while frame and (frame.source == OURS or frame.currentline < 0) do
    level = level + 1
    frame = getinfo(level, 'Sl')
  end
  return frame or UNKNOWN_FRAME
end

-- An error handler that moves the blame from this file to whoever called into it. The error arose at this level.
local function relocate(problem, level)
  if type(problem) ~= 'string' or not find(problem, OUR_PREFIX) then
    return problem
  end
  level = level or 2
  local entered = false
  local frame = getinfo(level, 'S')
  while frame and (frame.source == OURS or not entered) do
    entered = frame.source == OURS
    level = level + 1
    frame = getinfo(level, 'S')
  end
  local place = ''
  if not frame or frame.what ~= 'C' then
    frame = scriptFrame(level + 1)
    place = frame.short_src .. ':' .. frame.currentline .. ': '
  end
  return place .. match(problem, OUR_PREFIX .. '(.*)')
end

-- Read-only tables. Each is an empty view of a table that scripts never get hold of.

local contents = setmetatable({}, {__mode = 'k'})

local function refuseAssignment()
  error(READ_ONLY, 2)
end

local function readOnly(content, shownMetatable)
  local view = setmetatable({}, {__index = content, __newindex = refuseAssignment, __metatable = shownMetatable or false})
  contents[view] = content
  return view
end

local strict = {
  __index = function(_, name)
    if type(name) ~= 'string' and type(name) ~= 'number' then
      error('Second argument to luaProtectedTableError must be a string or number', 2)
    end
    error("Script attempted to access nonexistent global variable '" .. name .. "'", 2)
  end
}

local environment = readOnly(setmetatable(globals, strict), readOnly(strict))

-- Passes on exactly the arguments it got, since Lua's messages tell nil from no value.
local function throughView(...)
  local content = contents[(...)]
  if content then
    return content, select(2, ...)
  end
  return ...
end

local function writable(...)
  if contents[(...)] then
    error(READ_ONLY, 0)
  end
  return ...
end

local function nextInView(view, key)
  return next(contents[view], key)
end

function globals.pairs(...)
  if contents[(...)] then
    return nextInView, (...), nil
  end
  return pairs(...)
end

local insert = table.insert
local tables = {}
function globals.next(...) return next(throughView(...)) end
function globals.rawget(...) return rawget(throughView(...)) end
function globals.rawset(...) return rawset(writable(...)) end
function globals.setmetatable(...) return setmetatable(writable(...)) end
function tables.insert(...) return insert(writable(...)) end

-- Catching errors. Whatever can catch one passes a checkpoint next, so that a script cannot outlive its end.

local function survive(succeeded, ...)
  if not succeeded then
    checkpoint()
  end
  return succeeded, ...
end

local function pass(...)
  return ...
end

local function attempt(...)
  local call, count = {...}, select('#', ...)
  -- Going through pass keeps this frame on the stack, and the callee without a name, as under Lua's own pcall.
  return survive(xpcall(function() return pass(pass(call[1])(unpack(call, 2, count))) end, relocate))
end

local function withErrorAsText(succeeded, ...)
  if not succeeded and type((...)) == 'table' then
    local text = rawget((...), 'err')
    if type(text) == 'string' or type(text) == 'number' then
      return false, text
    end
  end
  return succeeded, ...
end

function globals.pcall(...)
  return withErrorAsText(attempt(...))
end

local function withErrorHandled(handler, succeeded, ...)
  if succeeded then
    return true, ...
  end
  local handled, result = attempt(handler, (...))
  if not handled then
    result = 'error in error handling'
  end
  return false, result
end

-- The handler runs after the stack has unwound. Before that, hooks may be off, and nothing could end it.
function globals.xpcall(...)
  if select('#', ...) < 2 then
    return xpcall(...)
  end
  local body, handler = ...
  return withErrorHandled(handler, attempt(body))
end

-- Coroutines. Each needs a hook of its own.

local create, resume, wrap = coroutine.create, coroutine.resume, coroutine.wrap
local coroutines = {}

local function watch()
  sethook(checkpoint, '', INSTRUCTIONS_PER_CHECKPOINT)
end

local function watched(body)
  if type(body) ~= 'function' or getinfo(body, 'S').what == 'C' then
    return body -- For Lua to refuse.
  end
  checkpoint()
  return function(...)
    watch()
    return body(...)
  end
end

function coroutines.create(body) return create(watched(body)) end
function coroutines.wrap(body) return wrap(watched(body)) end
function coroutines.resume(...) return survive(resume(...)) end

-- Loading code: source only, since Lua trusts bytecode.

function globals.loadstring(...)
  local source, name = ...
  local compiled, problem
  if type(source) == 'string' and find(source, '^\27') then
    compiled, problem = loadstring(' ' .. source, name or source) -- No longer bytecode, so a syntax error.
  else
    compiled, problem = loadstring(...)
  end
  local rewritten = compiled and rewriteVarargs(source)
  if rewritten then
    compiled, problem = loadstring(rewritten, name or source)
  end
  if compiled then
    return setfenv(compiled, environment)
  end
  return survive(nil, problem)
end

function globals.load(...)
  local reader, name = ...
  if type(reader) ~= 'function' then
    return load(...)
  end
  local pieces = {}
  while true do
    local succeeded, piece = attempt(reader)
    if not succeeded then
      return nil, piece
    elseif piece == nil or piece == '' then
      return globals.loadstring(table.concat(pieces), name or '=(load)')
    elseif type(piece) ~= 'string' and type(piece) ~= 'number' then
      return nil, 'reader function must return a string'
    end
    pieces[#pieces + 1] = piece
  end
end

-- Arguments with which Lua 5.1's C code would overrun a stack.

function globals.unpack(...)
  local list, first, last = ...
  if type(list) == 'table' and (first ~= nil or last ~= nil) then
    first, last = tonumber(first) or 1, tonumber(last) or #list
    local fitAnInt = first >= -2 ^ 31 and first < 2 ^ 31 and last >= -2 ^ 31 and last < 2 ^ 31
    if not fitAnInt or last - first > 2 ^ 30 then
      error('too many results to unpack')
    end
  end
  return unpack(...)
end

-- The matcher recurses once for each repetition and parenthesis in a pattern.
local function shallow(...)
  local _, pattern = ...
  if type(pattern) == 'string' and #pattern > MAX_PATTERN_BRANCHES
      and select(2, gsub(pattern, '[?*+()-]', '')) > MAX_PATTERN_BRANCHES then
    error('pattern too complex')
  end
  return ...
end

local strings = {}
function strings.gmatch(...) return gmatch(shallow(...)) end
function strings.gsub(...) return gsub(shallow(...)) end
function strings.match(...) return match(shallow(...)) end
function strings.find(...)
  local _, _, _, plain = ...
  if plain then
    return find(...)
  end
  return find(shallow(...))
end
strings.gfind = strings.gmatch

-- The memory limit is checked when the collector runs, so scripts can neither stop it nor slow it down.

local tuning = {setpause = 200, setstepmul = 200}

function globals.collectgarbage(...)
  local option, value = ...
  option = type(option) == 'string' and match(option, '^%Z*')
  local previous = tuning[option]
  if previous then
    tuning[option] = tonumber(value) or 0
    return previous
  end
  return option == 'stop' and 0 or collectgarbage(...)
end

-- The rest is safe as it is.

adopt(globals, _G, '_VERSION assert error gcinfo getmetatable ipairs rawequal select tonumber tostring type')
globals.coroutine = adopt(coroutines, coroutine, 'running status yield')
globals.string = adopt(strings, string, 'byte char dump format len lower rep reverse sub upper')
globals.table = adopt(tables, table, 'concat foreach foreachi getn maxn remove setn sort')
adopt(globals.math, math, [[abs acos asin atan atan2 ceil cos cosh deg exp floor fmod frexp huge ldexp log log10 max
  min mod modf pi pow rad sin sinh sqrt tan tanh]])

-- A library with two names has one view.
local function hideLibraries(libraries)
  local views = {}
  for name, value in pairs(libraries) do
    if type(value) == 'table' then
      views[value] = views[value] or readOnly(value)
      libraries[name] = views[value]
    end
  end
end

hideLibraries(globals)
globals._G = environment
local stringMetatable = getmetatable('')
stringMetatable.__index = strings
stringMetatable.__metatable = readOnly({__index = globals.string})
watch()

-- What Sandbox.java calls.

-- The error handler of a whole script.
local function describe(problem)
  local frame = scriptFrame(2)
  local text, counted
  if type(problem) == 'table' then
    text, counted = rawget(problem, 'err'), rawget(problem, 'ignore_error_stats_update')
  else
    text = 'ERR ' .. tostring(relocate(problem, 3))
  end
  if type(text) ~= 'string' and type(text) ~= 'number' then
    text = 'ERR unknown error'
  end
  return {text = text, place = frame.source .. ':' .. frame.currentline, counted = counted}
end

-- Makes another set of globals, in whose libraries a missing name is an error too.
local function strictGlobals(libraries)
  for _, library in pairs(libraries) do
    setmetatable(library, strict)
  end
  hideLibraries(libraries)
  return setmetatable(libraries, strict)
end

return environment, describe, strictGlobals, globals.loadstring
