-- One step of the Ardour test: ardour.lua <step> <session folder> <plugin> [the step's arguments]
local step, folder, plugin_name, seconds = arg[1], arg[2], arg[3], tonumber(arg[4])
local LAST = ARDOUR.PresentationInfo.max_order

local function wait_until(holds, what)
  for _ = 1, 3000 do
    if holds() then return end
    ARDOUR.LuaAPI.usleep(10000)
  end
  error(what .. " never happened")
end

local function frames(s) return math.floor(s * Session:nominal_sample_rate()) end

local function save() assert(Session:save_state("", false, false, false, false, false) == 0) end

local function stop_at(s)
  Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
  wait_until(function() return Session:transport_sample() > frames(s) end, "playing")
  Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
  wait_until(function() return Session:transport_stopped() end, "stopping")
  ARDOUR.LuaAPI.usleep(500000)
  print("stopped at " .. Session:transport_sample())
end

local function connect(route, onward)
  route:panner_shell():set_bypassed(true)
  route:output():disconnect_all(nil)
  for channel = 0, route:n_outputs():n_audio() - 1 do
    assert(route:output():audio(channel):connect(onward:input():audio(channel):name()) == 0)
  end
end

local function add_meter(route, copies)
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, plugin_name, ARDOUR.PluginType.VST3, "")
  assert(not plugin:isnil(), "Ardour does not know " .. plugin_name)
  assert(route:add_processor_by_index(plugin, 0, nil, true) == 0)
  assert(plugin:to_insert():get_count() == (copies or 1), "Ardour made another number of copies")
end

local function new_track(name, width)
  -- Ardour connects new routes from another thread, which could come after our own wiring.
  ARDOUR.config():set_output_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
  return Session:new_audio_track(width, width, nil, 1, name, LAST, ARDOUR.TrackMode.Normal, false):front()
end

local steps = {}

-- A track into the master, or for surround into a bus and from there into the master.
function steps.build()
  local master = Session:master_out()
  local width, metered = master:n_inputs():n_audio(), master
  local track = new_track("Programme", width)
  master:panner_shell():set_bypassed(true)
  if width > 2 then
    metered =
      Session:new_audio_route(width, width, nil, 1, "Stem", ARDOUR.PresentationInfo.Flag.AudioBus, LAST):front()
    connect(metered, master)
  end
  connect(track, metered)
  add_meter(metered)
  save()
end

-- A track for each name that is given, all into the master.
function steps.build_stems()
  local master = Session:master_out()
  master:panner_shell():set_bypassed(true)
  for n = 4, #arg do
    local track = new_track(arg[n], 2)
    connect(track, master)
    add_meter(track)
  end
  add_meter(master)
  save()
end

-- Two meters in series on a track, with so many copies of each as Ardour makes for its width.
function steps.build_series()
  local track = new_track("Programme", Session:master_out():n_inputs():n_audio())
  connect(track, Session:master_out())
  for _ = 1, 2 do add_meter(track, tonumber(arg[4])) end
  save()
end

function steps.loop()
  ARDOUR.LuaAPI.usleep(500000)
  Session:request_play_loop(true, true)
  local laps, last = 0, 0
  wait_until(function()
    local now = Session:transport_sample()
    if Session:transport_rolling() and now < last then laps = laps + 1 end
    last = now
    return laps == 3
  end, "the third lap")
  Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
  wait_until(function() return Session:transport_stopped() end, "stopping")
  ARDOUR.LuaAPI.usleep(500000)
end

function steps.work()
  ARDOUR.LuaAPI.usleep(500000)
  stop_at(2)
  stop_at(5)
  Session:request_locate(frames(15), false, ARDOUR.LocateTransportDisposition.MustStop, ARDOUR.TransportRequestSource.TRS_UI)
  wait_until(function() return Session:transport_sample() == frames(15) end, "locating")
  ARDOUR.LuaAPI.usleep(500000)
  stop_at(19)
  steps.export()
end

function steps.export()
  local export = Session:simple_export()
  export:set_name("bounce")
  export:set_folder(folder .. "/export")
  export:set_range(0, frames(seconds))
  assert(export:set_preset("75969a1c-3133-4694-864b-a1fa50e43348"), "there is no preset for WAV")
  assert(export:check_outputs() and export:run_export(), "the export failed")
  ARDOUR.LuaAPI.usleep(500000)
  save()
end

function steps.reopen() ARDOUR.LuaAPI.usleep(1000000) end

AudioEngine:set_backend("None (Dummy)", "", "")
load_session(folder, "session")
assert(Session, "the session did not open")
steps[step]()
close_session()
print("done")
