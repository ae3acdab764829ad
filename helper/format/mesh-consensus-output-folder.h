// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_OUTPUT_FOLDER_H
#define MESH_CONSENSUS_OUTPUT_FOLDER_H

#include <functional>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::meshconsensus
{

/**
 * @ingroup mesh-consensus
 * A folder for results. Files appear in it whole or not at all.
 */
class OutputFolder
{
  public:
    /// A file's name, and what writes its content.
    struct File
    {
        std::string name;                         //!< inside the folder
        std::function<void(std::ostream&)> write; //!< fills it
    };

    /// Make the folder @p path if needed. Exits with a message if no file can be made in it, or if
    /// something that is not a file has one of the @p names that will be written.
    explicit OutputFolder(std::string path, const std::vector<std::string>& names = {});

    /// @return the path of the folder
    const std::string& GetPath() const;
    /// @return the path of the file @p name
    std::string GetPath(const std::string& name) const;

    /// Write @p files. Older ones are replaced only when all new ones are complete.
    void Write(const std::vector<File>& files) const;

  private:
    std::string m_path; //!< as the user gave it
};

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_OUTPUT_FOLDER_H
