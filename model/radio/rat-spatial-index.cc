// SPDX-License-Identifier: GPL-2.0-only

#include "rat-spatial-index.h"

#include "ns3/simulator.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost.Geometry 1.74 includes some
#include <algorithm>
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <set>
#include <string>

namespace ns3::meshconsensus
{

namespace
{

namespace geometry = boost::geometry;
using Point = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Entry = std::pair<Point, uint32_t>;

constexpr const char* STILL_MODEL = "ns3::ConstantPositionMobilityModel";

/// Between two CourseChange events these go in a straight line at one speed.
bool
ReportsItsCourse(const std::string& model)
{
    static const std::set<std::string> models{STILL_MODEL,
                                              "ns3::ConstantVelocityMobilityModel",
                                              "ns3::RandomWaypointMobilityModel",
                                              "ns3::RandomWalk2dMobilityModel",
                                              "ns3::RandomDirection2dMobilityModel"};
    return models.count(model) != 0;
}

} // namespace

struct SpatialIndex::Tree : geometry::index::rtree<Entry, geometry::index::linear<32>>
{
    using rtree::rtree;
};

SpatialIndex::SpatialIndex(std::vector<Ptr<MobilityModel>> nodes)
    : m_nodes(std::move(nodes)),
      m_link(std::make_shared<SpatialIndex*>(this))
{
    for (uint32_t i = 0; i < m_nodes.size(); ++i)
    {
        const std::string model = m_nodes[i]->GetInstanceTypeId().GetName();
        m_isStill = m_isStill && model == STILL_MODEL;
        m_positions.push_back(m_nodes[i]->GetPosition());
        m_isIndexed.push_back(ReportsItsCourse(model));
        if (m_isIndexed.back())
        {
            m_nodes[i]->TraceConnectWithoutContext("CourseChange",
                                                   MakeBoundCallback(&NoteCourse, m_link, i));
        }
        else
        {
            m_unindexed.push_back({i, 0});
        }
    }
}

SpatialIndex::~SpatialIndex()
{
    *m_link = nullptr;
}

double
SpatialIndex::GetDrift() const
{
    constexpr double rounding = 1e-3;
    return m_topSpeed * (Simulator::Now() - m_builtAt).GetSeconds() + rounding;
}

void
SpatialIndex::NoteCourse(std::shared_ptr<SpatialIndex*> link,
                         uint32_t index,
                         Ptr<const MobilityModel> node)
{
    if (SpatialIndex* self = *link)
    {
        ++self->m_changes;
        const Vector position = node->GetPosition();
        if (CalculateDistance(position, self->m_positions[index]) > self->GetDrift() ||
            self->m_isStill)
        {
            self->m_positions[index] = position;
            self->m_tree.reset();
        }
        self->m_topSpeed = std::max(self->m_topSpeed, node->GetVelocity().GetLength());
    }
}

void
SpatialIndex::Rebuild()
{
    std::vector<Entry> entries;
    m_topSpeed = 0;
    m_builtAt = Simulator::Now();
    for (uint32_t i = 0; i < m_nodes.size(); ++i)
    {
        if (m_isIndexed[i])
        {
            m_positions[i] = m_nodes[i]->GetPosition();
            m_topSpeed = std::max(m_topSpeed, m_nodes[i]->GetVelocity().GetLength());
            entries.emplace_back(Point(m_positions[i].x, m_positions[i].y), i);
        }
    }
    m_tree = std::make_unique<Tree>(entries);
}

void
SpatialIndex::FindNear(uint32_t centre, double radius, std::vector<Near>& found)
{
    if (!m_tree || GetDrift() > radius / 4)
    {
        Rebuild();
    }
    const Vector from = m_isStill ? m_positions[centre] : m_nodes[centre]->GetPosition();
    const double drift = GetDrift();
    const double reach = std::min(radius + drift, 1e300);
    const geometry::model::box<Point> box({from.x - reach, from.y - reach},
                                          {from.x + reach, from.y + reach});
    found = m_unindexed;
    m_tree->query(geometry::index::intersects(box),
                  boost::make_function_output_iterator([&](const Entry& entry) {
                      const double x =
                          std::max(std::abs(entry.first.get<0>() - from.x) - drift, 0.0);
                      const double y =
                          std::max(std::abs(entry.first.get<1>() - from.y) - drift, 0.0);
                      found.push_back({entry.second, x * x + y * y});
                  }));
}

} // namespace ns3::meshconsensus
