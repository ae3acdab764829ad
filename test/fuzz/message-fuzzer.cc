// SPDX-License-Identifier: GPL-2.0-only

// Any bytes are refused, or give a message that encodes to those very bytes.

#include "ns3/consensus-header.h"
#include "ns3/consensus-tree-beacon.h"
#include "ns3/hierarchy-advert.h"

#include <algorithm>

using namespace ns3;
using namespace ns3::meshconsensus;

namespace
{

void
Try(const Bytes& bytes)
{
    const auto header = MessageHeader::Read(Packet(bytes.data(), bytes.size()));
    if (const auto& message = header->GetMessage())
    {
        Packet again;
        again.AddHeader(MessageHeader(*message));
        Bytes encoded(again.GetSize());
        again.CopyData(encoded.data(), encoded.size());
        if (encoded.size() > bytes.size() ||
            !std::equal(encoded.begin(), encoded.end(), bytes.begin()))
        {
            std::abort();
        }
        TreeBeacon::Get(*message);
        Advert::Decode(*message);
    }
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    Bytes bytes(data, data + size);
    Try(bytes);
    // A fuzzer would seldom get past the checksum by itself.
    PutChecksum(bytes);
    Try(bytes);
    return 0;
}
