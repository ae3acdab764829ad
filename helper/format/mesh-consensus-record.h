// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_RECORD_H
#define MESH_CONSENSUS_RECORD_H

#include <optional>
#include <ostream>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

namespace ns3::meshconsensus
{

/**
 * @ingroup mesh-consensus
 * Named values in a fixed order: a flat JSON object, or a row of a CSV file.
 */
class Record
{
  public:
    /// None, a truth value, a count, a number or a text.
    using Value = std::variant<std::monostate, bool, uint64_t, double, std::string>;
    /// A name and its value.
    using Field = std::pair<std::string, Value>;

    /// Set @p name, which goes to the end if it is new.
    template <class T>
    void Set(const std::string& name, const T& value)
    {
        if constexpr (std::is_unsigned_v<T> && !std::is_same_v<T, bool>)
        {
            Put(name, uint64_t{value});
        }
        else if constexpr (std::is_convertible_v<T, std::string>)
        {
            Put(name, std::string(value));
        }
        else
        {
            Put(name, value);
        }
    }

    /// Set @p name to a value or to none.
    template <class T>
    void Set(const std::string& name, const std::optional<T>& value)
    {
        if (value)
        {
            Set(name, *value);
        }
        else
        {
            Put(name, {});
        }
    }

    /// Set all fields of @p other.
    void Append(const Record& other);

    /// @return the fields in their order
    const std::vector<Field>& GetFields() const;
    /// @return @p name as a number, with 1 for true; nothing if it is absent, none or text
    std::optional<double> GetNumber(const std::string& name) const;

    /// Write a JSON object, one field a line.
    void WriteJson(std::ostream& os) const;
    /// @return the names as a line of CSV, without its end
    std::string GetCsvHeader() const;
    /// @return the values as a line of CSV, without its end. True is 1, and none is empty.
    std::string GetCsvRow() const;

  private:
    /// Set @p name.
    void Put(const std::string& name, Value value);

    std::vector<Field> m_fields; //!< the content
};

/// Write @p rows, which have the same names, as CSV with a header.
void WriteCsv(std::ostream& os, const std::vector<Record>& rows);

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_RECORD_H
