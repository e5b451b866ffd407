// The ways to print measurements.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "bench/measure/machine.hpp"
#include "bench/measure/timing.hpp"

namespace proust::bench {

// Results that differ only in implementation, threads, ops_per_txn and updates.
struct Report {
  std::string command;
  Machine machine;
  Method method;
  std::vector<Result> results;
};

std::string describe(const Machine& machine);
std::string describe_setting(const Report& report);
std::string with_decimals(double number, int decimals);

// Aborts per attempt, as a percentage; "-" for what does not run on Proust's STM.
std::string abort_rate(const Statistics& counts);

void write_text_heading(std::ostream& out, const Report& report);
void write_text_row(std::ostream& out, const Result& result);
void write_csv(std::ostream& out, const Report& report);
void write_json(std::ostream& out, const Report& report);

// The paper's grid: a row for each ops_per_txn, a column for each share of updates, and time against threads.
void write_svg(std::ostream& out, const Report& report);
void write_html(std::ostream& out, const Report& report);

}  // namespace proust::bench
