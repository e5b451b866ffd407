#pragma once

#include "verifier/workload/sample.hpp"

namespace proust::verify {

struct NamedTable {
  std::string name;
  Table table;
};

/// Shares of all pairs of calls, of two methods or of the whole mix.
struct Rates {
  double non_commuting = 0;
  std::vector<double> false_conflicts{};  ///< For each table: the calls commute, and conflict all the same.
  double margin = 0;  ///< For the first table: the true rate is this near, 19 times in 20.
};

/// What the rates depend on, beside the workload.
struct Basis {
  std::vector<Choice> constants{};
  std::vector<Choice> functions{};
  bool approximate_start = false;
  std::optional<std::size_t> cut_short_at{};  ///< See Sample.
  std::vector<Choice> guarded_ranges{};
  std::vector<std::string> unreached{};
  std::size_t states = 0;
  std::size_t pairs = 0;
  std::size_t pairs_run = 0;
};

struct ConflictReport {
  struct Row {
    std::size_t first = 0;
    std::size_t second = 0;
    double weight = 0;
    Rates rates{};
  };

  std::vector<std::string> tables;
  std::vector<std::string> left_out;  ///< Tables whose footprints would have to be tried at every location.
  std::vector<Row> pairs;
  Rates overall;
  std::vector<double> locations_per_call;  ///< For each table.
  Basis basis;
};

/// Measures the tables on the same calls. Throws SolverTimeout and NotEvaluable.
ConflictReport measure_conflicts(const Model& model, const std::vector<NamedTable>& tables, Sample& sample,
                                 Deadline deadline);

}  // namespace proust::verify
