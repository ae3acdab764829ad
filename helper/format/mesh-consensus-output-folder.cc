// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-output-folder.h"

#include "ns3/mesh-consensus-error.h"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <unistd.h>

namespace ns3::meshconsensus
{

namespace fs = std::filesystem;

namespace
{

std::string
GetDraftName(const std::string& name)
{
    return Text(".", name, ".", getpid(), ".part");
}

} // namespace

OutputFolder::OutputFolder(std::string path, const std::vector<std::string>& names)
    : m_path(std::move(path))
{
    auto refuse = [this](const std::string& cause) {
        Reject("cannot write to the folder '",
               m_path,
               "': ",
               cause,
               "; --out must name a writable folder");
    };
    std::error_code error;
    fs::create_directories(m_path, error);
    if (error)
    {
        refuse(error.message());
    }
    const std::string probe = GetPath(GetDraftName("probe"));
    if (!std::ofstream(probe))
    {
        refuse(std::strerror(errno));
    }
    fs::remove(probe, error);
    for (const auto& name : names)
    {
        if (fs::exists(GetPath(name), error) && !fs::is_regular_file(GetPath(name), error))
        {
            refuse("its " + name + " is not a file");
        }
    }
}

const std::string&
OutputFolder::GetPath() const
{
    return m_path;
}

std::string
OutputFolder::GetPath(const std::string& name) const
{
    return (fs::path(m_path) / name).string();
}

void
OutputFolder::Write(const std::vector<File>& files) const
{
    auto fail = [&](const File& file, const std::string& cause) {
        for (const File& draft : files)
        {
            std::error_code ignored;
            fs::remove(GetPath(GetDraftName(draft.name)), ignored);
        }
        Reject("cannot write '", GetPath(file.name), "': ", cause);
    };
    for (const File& file : files)
    {
        std::ofstream draft(GetPath(GetDraftName(file.name)), std::ios::binary);
        draft.imbue(std::locale::classic());
        file.write(draft);
        draft.close();
        if (!draft)
        {
            fail(file, std::strerror(errno));
        }
    }
    for (const File& file : files)
    {
        std::error_code error;
        fs::rename(GetPath(GetDraftName(file.name)), GetPath(file.name), error);
        if (error)
        {
            fail(file, error.message());
        }
    }
}

} // namespace ns3::meshconsensus
