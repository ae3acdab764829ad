-- SPDX-License-Identifier: GPL-2.0-only
--
-- Wireshark dissector for the messages of MeshConsensus; doc/messages.rst has their layout.
--   wireshark -X lua_script:utils/mesh-consensus.lua long-0.pcap

local protocol = Proto("meshconsensus", "Mesh consensus")

local TYPES = {
  "HELLO", "HELLO_REPLY", "HELLO_ACK", "POKE", "POKE_ANSWER", "T_UPDATE", "BEACON", "ROUTES",
}
local POKE, POKE_ANSWER, T_UPDATE, BEACON = 4, 5, 6, 7
local ROLES = { "On", "UnattachedCM", "CM", "UnattachedCH", "CH", "Master" }
local UNATTACHED_CM, CM, CH = 2, 3, 5
local VERDICTS = { [0] = "accepted", "refused", "busy" }

local fields = {
  type = ProtoField.uint8("meshconsensus.type", "Type", base.DEC, TYPES, 0x0f),
  role = ProtoField.uint8("meshconsensus.role", "Role", base.DEC, ROLES, 0x70),
  asks = ProtoField.bool("meshconsensus.asks", "Wants an answer", 8, nil, 0x80),
  rule = ProtoField.uint8("meshconsensus.rule", "Row of the rule table"),
  verdict = ProtoField.uint8("meshconsensus.verdict", "Verdict", base.DEC, VERDICTS),
  checksum = ProtoField.uint16("meshconsensus.checksum", "Checksum", base.HEX),
}
for _, field in ipairs({
  { "sender", "Sender" }, { "stamp", "Status since (ms)" }, { "master", "Master" },
  { "parent", "Parent" }, { "head", "Head" }, { "depth", "Hops to the head" },
  { "echo", "Confirms the status of" }, { "echo_stamp", "Confirmed stamp (ms)" },
  { "total", "Neighbours in all" }, { "from", "Range starts at id" },
  { "until", "Range ends before id (0: no end)" }, { "neighbour", "Neighbour" },
  { "field", "Field" },
}) do
  fields[field[1]] = ProtoField.uint64("meshconsensus." .. field[1], field[2])
end
protocol.fields = fields

local truncated = ProtoExpert.new("meshconsensus.truncated", "Truncated message",
  expert.group.MALFORMED, expert.severity.ERROR)
protocol.experts = { truncated }

local function dissect(buffer, packet, tree)
  local position = 0

  local function take(size)
    position = position + size
    return buffer(position - size, size)
  end

  -- Reads a varint, adds the offset to it, and shows it if it has a name.
  local function number(name, offset)
    local start, value, weight = position, offset or 0, 1
    repeat
      local byte = take(1):uint()
      value, weight = value + byte % 128 * weight, weight * 128
    until byte < 128
    if name then
      local wide = UInt64(value % 2 ^ 32, math.floor(value / 2 ^ 32))
      tree:add(fields[name], buffer(start, position - start), wide)
    end
    return value
  end

  local first = take(1)
  local kind, role = first:bitfield(4, 4), first:bitfield(1, 3)
  tree:add(fields.type, first)
  tree:add(fields.role, first)
  tree:add(fields.asks, first)
  local sender = number("sender")
  packet.cols.info = string.format("%s from %d (%s)", TYPES[kind] or "?", sender, ROLES[role] or "?")
  number("stamp")

  local isMember = role == UNATTACHED_CM or role == CM
  if role == CM or role == CH then number("master") end
  if isMember or role == CH then number("parent") end
  if isMember then number("head"); number("depth") end
  if kind == POKE or kind == POKE_ANSWER then tree:add(fields.rule, take(1)) end
  if kind == POKE_ANSWER then tree:add(fields.verdict, take(1)) end
  if kind >= POKE and kind <= T_UPDATE then
    for _ = 1, number() do number("echo"); number("echo_stamp") end
  end
  if kind <= POKE_ANSWER then
    number("total")
    local lowest = number("from")
    number("until")
    for _ = 1, number() do lowest = number("neighbour", lowest) + 1 end
  end
  if kind >= BEACON then
    for _ = 1, number() do number("field") end
  end
  tree:add(fields.checksum, take(2))
end

function protocol.dissector(buffer, packet, root)
  packet.cols.protocol = "MeshConsensus"
  local tree = root:add(protocol, buffer())
  if not pcall(dissect, buffer, packet, tree) then
    tree:add_proto_expert_info(truncated)
  end
end

DissectorTable.get("ethertype"):add(0x88b5, protocol)
