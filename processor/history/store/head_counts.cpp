#include "processor/history/store/head_counts.hpp"

#include "processor/counting/learning/learner.hpp"
#include "processor/history/store/ladders.hpp"

namespace ratecount::history {

void keep_head_counts(Database& database, PlaceId area, std::span<const KeptHeadCount> counts) {
  for (const auto& [count, before, state] : counts) {
    database.run(
        "INSERT INTO head_counts VALUES (?, ?, ?, ?, ?, NULL, ?) "
        "ON CONFLICT DO UPDATE SET state = excluded.state",
        count.id, area, count.time, count.people, before ? std::optional(before->value) : std::nullopt,
        Blob{sealed(state)});
  }
}

void undo_head_count(Database& database, std::uint64_t id, std::uint64_t entry) {
  if (database.run("UPDATE head_counts SET undone = ? WHERE id = ? AND undone IS NULL", entry, id) == 0)
    return;
  reopen_past(database, database.one<PlaceId>("SELECT place FROM head_counts WHERE id = ?", id).value(),
              database.one<Time>("SELECT time FROM head_counts WHERE id = ?", id).value());
}

std::vector<StoredHeadCount> head_counts_of(Database& database, PlaceId area, std::uint64_t as_of) {
  std::vector<StoredHeadCount> counts;
  for (Rows rows =
           database.query("SELECT id, undone, state FROM ("
                          "  SELECT *, row_number() OVER ("
                          "    PARTITION BY people >= ?, undone IS NULL ORDER BY time DESC, id DESC) AS age"
                          "  FROM head_counts WHERE place = ? AND (undone IS NULL OR undone > ?)"
                          ") WHERE age <= ? ORDER BY time, id",
                          counting::kLeastBusy, area, as_of, counting::Learner::kMaxHeadCounts);
       rows.next();) {
    counts.push_back({rows.get<std::uint64_t>(0), rows.get<std::optional<std::uint64_t>>(1),
                      std::string(unsealed(rows.get<std::string_view>(2)))});
  }
  return counts;
}

void keep_findings(Database& database, PlaceId area, std::string state) {
  database.run("INSERT INTO learning VALUES (?, ?) ON CONFLICT DO UPDATE SET state = excluded.state", area,
               Blob{sealed(std::move(state))});
}

std::optional<std::string> findings_of(Database& database, PlaceId area) {
  const auto state = database.one<std::string>("SELECT state FROM learning WHERE place = ?", area);
  return state ? std::optional(std::string(unsealed(*state))) : std::nullopt;
}

}  // namespace ratecount::history
