#include "verifier/report/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "verifier/report/evidence.hpp"

namespace proust::verify {
namespace {

using Json = nlohmann::ordered_json;

template <class Range, class Convert>
Json json_array(const Range& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

// Past 2^53 many readers would round a number, so it is written as text like the other sorts.
Json value_json(const Value& value) {
  const smt::SortKind kind = value.sort()->kind;
  if (kind == smt::SortKind::Bool) return value.truth();
  if (kind == smt::SortKind::Int && value.number().abs() <= Integer::power_of_two(53))
    return value.number().to_int64().value_or(0);
  return to_string(value);
}

Json values_json(const Terms& variables, const Values& values) {
  Json object = Json::object();
  for (std::size_t i = 0; i < variables.size(); ++i) object[variables[i]->text] = value_json(values[i]);
  return object;
}

Json constants_json(const std::vector<Constant>& constants) {
  Json object = Json::object();
  for (const Constant& constant : constants) object[constant.name] = value_json(constant.value);
  return object;
}

Json footprint_json(const Accesses& accesses) {
  return json_array(accesses, [](const Access& access) {
    return Json{{"mode", to_string(access.mode)}, {"first", access.first}, {"last", access.last}};
  });
}

Json call_json(const Model& model, const Call& call, const Accesses& footprint) {
  const Method& method = model.methods[call.method];
  return {{"method", method.name},
          {"args", values_json(method.args, call.args)},
          {"footprint", footprint_json(footprint)}};
}

Json results_json(const Model& model, const Call& call, const Values& results) {
  return values_json(model.methods[call.method].results, results);
}

Json counterexample_json(const Model& model, Clause clause, const Counterexample& example) {
  const auto order = [&](const Counterexample::Order& run) {
    return Json{{"m_results", results_json(model, example.first, run.first_results)},
                {"n_results", results_json(model, example.second, run.second_results)},
                {"middle", values_json(model.state, run.middle)},
                {"end", values_json(model.state, run.end)}};
  };
  Json json{{"diagnosis", diagnosis(model, clause, example)},
            {"state", values_json(model.state, example.state)},
            {"constants", constants_json(example.constants)},
            {"m", call_json(model, example.first, example.first_footprint)},
            {"n", call_json(model, example.second, example.second_footprint)},
            {"n_footprint_after_m", footprint_json(example.second_footprint_after_first)},
            {"m_then_n", order(example.forward)},
            {"n_then_m", order(example.backward)},
            {"replayed", example.replayed}};
  if (example.listed_locations > 0) json["listed_locations"] = example.listed_locations;
  return json;
}

Json pair_json(const Model& model, const PairResult& pair) {
  Json json{{"m", model.methods[pair.first].name}, {"n", model.methods[pair.second].name}};
  for (const Guarantee guarantee : all_guarantees)
    json[std::string(to_string(guarantee))] = to_string(pair.verdict(guarantee));
  for (const Clause clause : all_clauses) {
    const ClauseResult& result = pair[clause];
    Json& entry = json["clauses"][std::string(to_string(clause))];
    entry["verdict"] = to_string(result.verdict);
    if (result.verdict == Verdict::undecided) entry["reason"] = result.reason;
    if (!result.decided_by.empty()) entry["decided_by"] = result.decided_by;
    if (result.overruled) entry["overruled"] = true;
    if (result.counterexample)
      entry["counterexample"] = counterexample_json(model, clause, *result.counterexample);
  }
  return json;
}

Json schedule_json(const Model& model, const Schedule& schedule) {
  const auto event_json = [&](const Schedule::Event& event) {
    Json json{{"transaction", event.transaction + 1}, {"action", event.call ? "call" : "commit"}};
    if (event.call) {
      json.update(call_json(model, *event.call, event.footprint));
      json["results"] = results_json(model, *event.call, event.results);
    }
    json["state"] = values_json(model.state, event.state);
    return json;
  };
  const auto serial_json = [&](const Schedule::Serial& serial) {
    std::size_t next = 0;
    const auto results = [&](const Schedule::Event& event) {
      const Values& values = serial.results[next++];
      return event.call ? results_json(model, *event.call, values) : Json();
    };
    return Json{{"order", json_array(serial.order, [](std::size_t transaction) { return transaction + 1; })},
                {"results", json_array(schedule.events, results)},
                {"end", values_json(model.state, serial.end)}};
  };
  return {{"strategy", to_string(schedule.strategy)},
          {"start", values_json(model.state, schedule.start)},
          {"constants", constants_json(schedule.constants)},
          {"events", json_array(schedule.events, event_json)},
          {"serial_orders", json_array(schedule.serial_runs, serial_json)}};
}

Json opinion_json(const audit::Opinion& opinion) {
  return {{"finding", to_string(opinion.finding)}, {"reason", opinion.reason}};
}

void add_audit(Json& report, const audit::Audit& found) {
  audit::Finding worst = audit::Finding::confirmed;
  for (std::size_t p = 0; p < found.pairs.size(); ++p) {
    Json& pair = report["pairs"][p];
    worst = std::max(worst, finding_of(found.pairs[p]));
    pair["audit"] = to_string(finding_of(found.pairs[p]));
    for (std::size_t c = 0; c < all_clauses.size(); ++c)
      pair["clauses"][std::string(to_string(all_clauses[c]))]["audit"] = opinion_json(found.pairs[p][c]);
  }
  Json checks = Json::array();
  for (const audit::Audit::Check& check : found.checks) {
    worst = std::max(worst, check.opinion.finding);
    checks.push_back({{"name", check.name}, {"claim", check.claim}});
    checks.back().update(opinion_json(check.opinion));
  }
  report["audit"] = {{"finding", to_string(worst)}, {"checks", checks}};
}

}  // namespace

Json json_report(const Model& model, const Verification& verification) {
  Json json{{"verdict", to_string(verification.verdict())}, {"guarantee", to_string(verification.guarantee)}};
  for (const Guarantee guarantee : all_guarantees) {
    json["guarantees"][std::string(to_string(guarantee))] = to_string(verification.verdict(guarantee));
  }
  json["kind"] = "table";
  json["model"] = model.source->name();
  json["M"] = model.table.locations;
  json["solvers"] = json_array(verification.solvers, [](smt::Backend backend) { return to_string(backend); });
  json["solver_versions"] = verification.table.solver_versions;
  json["methods"] = model.method_names();
  json["inverses"] = Json::array();
  for (const Method& method : model.methods) {
    if (!method.inverse.is_null() && verification.status.undecided.empty())
      json["inverses"].push_back(method.name);
  }
  json["assumptions"] = verification.status.assumptions;
  json["undecided"] = verification.status.undecided;
  json["warnings"] = verification.warnings;
  json["pairs"] =
      json_array(verification.table.pairs, [&](const PairResult& pair) { return pair_json(model, pair); });
  if (verification.audited) add_audit(json, *verification.audited);
  if (verification.schedules) {
    json["schedules"] = {
        {"found", json_array(verification.schedules->found,
                             [&](const Schedule& schedule) { return schedule_json(model, schedule); })},
        {"max_transactions", ScheduleSearch::max_transactions},
        {"max_calls", ScheduleSearch::max_calls},
        {"cut_short", verification.schedules->cut_short}};
  }
  return json;
}

Json json_report(const smt::Source& source, const std::vector<QueryResult>& results) {
  const auto query_json = [](const QueryResult& result) {
    Json json{{"place", result.place}, {"verdict", to_string(result.status)}};
    if (result.status == smt::Status::Unknown) json["reason"] = result.reason;
    if (!result.decided_by.empty()) json["decided_by"] = result.decided_by;
    if (result.status == smt::Status::Sat)
      json.update({{"values", constants_json(result.values)}, {"replayed", result.replayed}});
    return json;
  };
  return {{"verdict", to_string(overall_status(results))},
          {"kind", "query"},
          {"model", source.name()},
          {"solver_versions", results.empty() ? smt::Versions() : results.front().solver_versions},
          {"queries", json_array(results, query_json)}};
}

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace proust::verify
