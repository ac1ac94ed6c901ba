-- Runs a script and records its calls. Tracer.java puts this after the script, so that the script's lines keep their
-- numbers, and defines these first:
--
--   bind(globals)       replaces the globals that the script sees
--   lastLine            the number of the script's last line
--   hazardous, harmless commands and subcommands, each between spaces: those to stop, and the exceptions
--   mark                stands before the trace in an error
--   maxArgument, maxBytes
--
-- The trace is RESP. A call is an array of its command and, if there was room, its reply. A status is a note.
-- A library may use no global but `redis` while it loads, so all else is used only inside functions.

local trace, room, notes, failedAt

local function note(word)
  if not notes[word] then
    notes[word] = true
    trace[#trace + 1] = '+' .. word .. '\r\n'
  end
end

local function bulk(text)
  return '$' .. #text .. '\r\n' .. text .. '\r\n'
end

local function encode(value, out)
  local kind = type(value)
  if kind == 'string' then
    room = room - #value
    out[#out + 1] = room > 0 and bulk(value) or ''
  elseif kind == 'number' then
    out[#out + 1] = string.format(math.abs(value) < 2 ^ 63 and ':%.0f\r\n' or ',%.17g\r\n', value)
  elseif kind ~= 'table' then
    out[#out + 1] = value and ':1\r\n' or '$-1\r\n'
  elseif value.err or value.ok then
    out[#out + 1] = (value.err and '-' or '+') .. string.gsub(value.err or value.ok, '[\r\n]', ' ') .. '\r\n'
  elseif value.map or value.set then
    local header, count = #out + 1, 0
    out[header] = ''
    for key, element in pairs(value.map or value.set) do
      count = count + 1
      encode(key, out)
      if value.map then encode(element, out) end
    end
    out[header] = (value.map and '%' or '~') .. count .. '\r\n'
  elseif value.double then
    out[#out + 1] = string.format(',%.17g\r\n', value.double)
  else
    out[#out + 1] = '*' .. #value .. '\r\n'
    for i = 1, #value do
      if room <= 0 then break end
      encode(value[i], out)
    end
  end
  room = room - 8
  return out
end

local function stop()
  note('stopped')
  error('stopped by understudy')
end

local function lists(names, name)
  return string.find(names, ' ' .. name .. ' ', 1, true)
end

local function isHazardous(name, subcommand)
  if type(name) ~= 'string' then return false end
  name = string.lower(name)
  if not lists(hazardous, name) and not string.find(hazardous, ' ' .. name .. '|', 1, true) then return false end
  local both = name .. '|' .. string.lower(tostring(subcommand))
  return lists(hazardous, both) or (lists(hazardous, name) and not lists(harmless, both))
end

-- Nil if the server will refuse the arguments.
local function encodeCommand(count, words)
  for i = 1, count do
    local word = words[i]
    if type(word) == 'number' then
      word = string.format('%.17g', word)
    elseif type(word) ~= 'string' then
      return nil
    end
    words[i] = bulk(string.sub(word, 1, maxArgument))
  end
  return count > 0 and '*' .. count .. '\r\n' .. table.concat(words) or nil
end

local function recording(name)
  return function(...)
    if isHazardous(...) then stop() end
    local command, place = room > -maxBytes and encodeCommand(select('#', ...), {...}), #trace + 1
    if command then
      room = room - #command
      -- It stays so if the call raises an error.
      trace[place] = '*2\r\n' .. command .. '-ERR\r\n'
    elseif room <= -maxBytes then
      note('cut')
    end
    local reply = redis[name](...)
    if command then
      local before = room
      local parts = encode(reply, {'*2\r\n', command})
      if room > 0 then
        trace[place] = table.concat(parts)
      else
        trace[place], room = '*1\r\n' .. command, before
      end
    end
    return reply
  end
end

-- The table as it is, but for some fields. Writing to it fails as it would have.
local function overlay(original, fields, noted)
  return setmetatable({}, {
    __index = function(_, name)
      if noted and noted[name] then note(noted[name]) end
      return fields[name] or original[name]
    end,
    __newindex = original,
    __metatable = false,
  })
end

local function tracedGlobals()
  local api = overlay(redis, {call = recording('call'), pcall = recording('pcall')}, {
    acl_check_cmd = 'rights',
    REDIS_VERSION = 'server', REDIS_VERSION_NUM = 'server',
    VALKEY_VERSION = 'server', VALKEY_VERSION_NUM = 'server', SERVER_NAME = 'server',
  })
  -- Code that is compiled now, or that asks for its environment, would reach the server past us.
  local globals = {redis = api, server = hasServer and api, load = stop, loadstring = stop, getfenv = stop}
  globals.math = overlay(math, {
    random = function(...)
      note('random')
      local number = math.random(...)
      return number
    end,
  }, {randomseed = 'seeded'})
  globals.os = hasOs and overlay(os, {}, {clock = 'clock'})
  globals._G = overlay(_G, globals)
  return globals
end

local function lineAt(level)
  local _, place = pcall(error, '', level + 2)
  return tonumber(string.match(tostring(place), ':(%d+): $'))
end

-- Finds the line that the server would have named: that of the function that failed, or of its caller if that is
-- built in. Lua forgets the line of a tail call.
local function locate(failure)
  local level = lineAt(2) and 2 or 3
  while (lineAt(level) or 0) > lastLine do level = level + 1 end
  failedAt = lineAt(level) or 0
  return failure
end

-- Returns the trace and the result. An error is raised again with the trace inside, so that the server words it.
local function traced(script, ...)
  trace, room, notes, failedAt = {}, maxBytes, {}, 0
  bind(tracedGlobals())
  local arguments = {...}
  local ok, result = xpcall(function() return (script(unpack(arguments))) end, locate)
  local text = table.concat(trace)
  trace = {}
  if ok then return {text, result} end
  local escaped = string.gsub(text, '%W', function(char) return string.format('_%02x', string.byte(char)) end)
  local suffix = mark .. failedAt .. '_' .. escaped .. mark
  if type(result) == 'table' and type(result.err) == 'string' then
    result = {err = result.err .. suffix}
  elseif type(result) == 'string' or type(result) == 'number' then
    result = result .. suffix
  end
  error(result, 0)
end
