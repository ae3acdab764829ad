// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_SETUP_REPORT_H
#define MESH_SETUP_REPORT_H

#include "mesh-setup-run.h"

#include "ns3/mesh-consensus-output-folder.h"
#include "ns3/rat-frame-log.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * What mesh-consensus-setup prints and writes about one run.
 */
class MeshSetupReport
{
  public:
    /// Prepare to report on @p scenario in @p folder, which is checked now. Make it before the run.
    MeshSetupReport(const MeshScenario& scenario, const std::string& folder);

    /// Capture each radio's frames in the folder, as short-NODE.pcap and long-NODE.pcap.
    void EnablePcap() const;

    /// Write the files of @p run, and print a summary on @p os. @p flags go into summary.json
    /// beside the scenario's own.
    void Write(const MeshSetupRun& run, const meshconsensus::Record& flags, std::ostream& os) const;

  private:
    /// Print @p measures with labels and units.
    void Print(const meshconsensus::Record& measures, std::ostream& os) const;

    const MeshScenario& m_scenario;       //!< the network
    meshconsensus::OutputFolder m_folder; //!< where the files go
    RatFrameLog m_frames;                 //!< for frames.csv
};

} // namespace ns3

#endif // MESH_SETUP_REPORT_H
