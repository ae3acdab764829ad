// SPDX-License-Identifier: GPL-2.0-only

#ifndef RADIO_TEST_H
#define RADIO_TEST_H

#include "simulation-test.h"

#include "ns3/propagation-loss-model.h"
#include "ns3/rat-helper.h"

#include <map>

namespace ns3::test
{

/// Radios with losses that the test sets, and a record of all that they do.
class RadioTest : public SimulationTest
{
  protected:
    /// A transmission.
    struct Sent
    {
        uint32_t node;       //!< the sender
        Time start;          //!< when it began
        Time airtime;        //!< how long it took
        RatMacHeader header; //!< what it was
    };

    /// What one radio has done.
    struct Log
    {
        std::vector<Time> received;           //!< when packets were passed up
        uint32_t offered{0};                  //!< packets handed to it
        uint32_t sent{0};                     //!< packets that it completed
        std::map<RatDrop, uint32_t> phyDrops; //!< frames lost
        std::map<RatDrop, uint32_t> macDrops; //!< packets given up, and duplicates
    };

    /// Install m_helper's radios on @p count nodes, @p spacing metres apart, all @p lossDb apart.
    void Build(uint32_t count, double lossDb = 80, double spacing = 0);
    /// Set the loss between @p a and @p b, in both directions or only from a.
    void SetLoss(uint32_t a, uint32_t b, double lossDb, bool symmetric = true);
    /// At @p time, hand @p bytes to radio @p from, for radio @p to or for ALL.
    void SendAt(Time time, uint32_t from, uint32_t to, uint32_t bytes);
    /// @return radio @p index
    Ptr<RatNetDevice> Radio(uint32_t index) const;

    static constexpr uint32_t ALL = ~0U; //!< the addressee of a broadcast

    RatHelper m_helper{RatProfile::Find(Rat::SHORT, "Paper")}; //!< set it up before Build()
    NodeContainer m_nodes;                                     //!< the nodes
    NetDeviceContainer m_devices;                              //!< their radios
    std::vector<Log> m_logs;                                   //!< by radio
    std::vector<Sent> m_air;                                   //!< all transmissions

  private:
    Ptr<MatrixPropagationLossModel> m_loss; //!< the losses
};

} // namespace ns3::test

#endif // RADIO_TEST_H
