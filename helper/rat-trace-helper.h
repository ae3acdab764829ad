// SPDX-License-Identifier: GPL-2.0-only

#ifndef RAT_TRACE_HELPER_H
#define RAT_TRACE_HELPER_H

#include "ns3/trace-helper.h"

#include <string>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * EnablePcap() and EnableAscii() for RatNetDevices, as on ns-3's own helpers.
 *
 * A capture holds each data frame, retries too, with an Ethernet header in place of the MAC's, so
 * that every tool can read the payload. ACKs are only in the ASCII trace.
 */
class RatTraceHelper : public PcapHelperForDevice, public AsciiTraceHelperForDevice
{
  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool explicitFilename) override;
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                             std::string prefix,
                             Ptr<NetDevice> device,
                             bool explicitFilename) override;
};

} // namespace ns3

#endif // RAT_TRACE_HELPER_H
