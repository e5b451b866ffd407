#include "frontend/steps/regions.hpp"

#include <algorithm>
#include <utility>

namespace proust::frontend {
namespace {

using Values = Simplifier::Values;

std::size_t common_prefix(const Terms& a, const Terms& b) {
  return static_cast<std::size_t>(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
}

class Cutter {
 public:
  Cutter(Graph graph, Symbols& symbols, const Layout& layout, Simplifier& simplifier)
      : graph_(std::move(graph)),
        symbols_(symbols),
        layout_(layout),
        simplifier_(simplifier),
        live_(graph_.blocks.size()) {}

  Routine run() && {
    find_live_registers();
    for (Block& block : graph_.blocks) {
      if (block.cut == Block::Cut::if_useful && uses_state(static_cast<Label>(&block - graph_.blocks.data())))
        block.cut = Block::Cut::always;
    }
    routine_.declarations = graph_.declarations;
    for (std::vector<Label> starts{0}; routine_.regions.size() < starts.size();) {
      std::optional<Region> region = execute(starts[routine_.regions.size()]);
      if (!region) continue;
      for (const Way& way : region->ways) {
        if (way.next && std::ranges::count(starts, *way.next) == 0) starts.push_back(*way.next);
      }
      routine_.regions.push_back(std::move(*region));
    }
    return std::move(routine_);
  }

 private:
  struct Flow {
    Terms path;
    Values values;
  };

  [[nodiscard]] bool is_state(Term term) const { return layout_.find(term) != nullptr; }
  [[nodiscard]] bool mentions_state(Term term) const {
    return std::ranges::any_of(smt::variables(term), [this](Term each) { return is_state(each); });
  }
  [[nodiscard]] bool is_cut(Label label) const { return graph_.blocks[label].cut == Block::Cut::always; }

  // The blocks that `start` leads to, each after all that it leads to unless by a loop.
  [[nodiscard]] std::vector<Label> postorder(Label start, bool across_cuts) const {
    std::vector<Label> order;
    std::set<Label> seen{start};
    for (std::vector<std::pair<Label, std::size_t>> path{{start, 0}}; !path.empty();) {
      const std::vector<Label>& next = graph_.blocks[path.back().first].next;
      if (path.back().second == next.size()) {
        order.push_back(path.back().first);
        path.pop_back();
      } else if (const Label to = next[next.size() - ++path.back().second];
                 (across_cuts || !is_cut(to)) && seen.insert(to).second) {
        path.emplace_back(to, 0);
      }
    }
    return order;
  }

  [[nodiscard]] bool uses_state(Label start) const {
    return std::ranges::any_of(postorder(start, false), [this](Label label) {
      return std::ranges::any_of(graph_.blocks[label].instructions, [this](const Instruction& each) {
        return !each.target.is_null() && mentions_state(each.value);
      });
    });
  }

  void add_registers(Term term, smt::TermSet& live) const {
    for (const Term each : smt::variables(term)) {
      if (!is_state(each)) live.insert(each);
    }
  }

  [[nodiscard]] smt::TermSet live_at_end(const Block& block) const {
    smt::TermSet live;
    for (const Label next : block.next) live.insert(live_[next].begin(), live_[next].end());
    if (block.end == Block::End::branch) add_registers(block.condition, live);
    for (const Term operand : block.code.operands()) add_registers(operand, live);
    return live;
  }

  void expect_unspoiled(const Instruction& instruction, const smt::TermSet& live) const {
    const auto is_shifted = [&](const std::string& shape) {
      return !instruction.shifted.empty() && shape.starts_with(instruction.shifted);
    };
    for (const Term each : live) {
      const auto pointer = graph_.points_into.find(each);
      if (std::ranges::count(instruction.spoiled, each) > 0 ||
          (pointer != graph_.points_into.end() && std::ranges::any_of(pointer->second, is_shifted)))
        throw Refusal(instruction.where, instruction.complaint);
    }
  }

  void find_live_registers() {
    const std::vector<Label> order = postorder(0, true);
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Label label : order) {
        const Block& block = graph_.blocks[label];
        smt::TermSet live = live_at_end(block);
        for (auto each = block.instructions.rbegin(); each != block.instructions.rend(); ++each) {
          if (each->target.is_null()) {
            expect_unspoiled(*each, live);
            if (!each->witness.is_null()) live.insert(each->witness);
            if (!each->fits.is_null()) add_registers(each->fits, live);
          } else if (live.erase(each->target) > 0 || is_state(each->target)) {
            add_registers(each->value, live);
          }
        }
        changed = changed || live.size() != live_[label].size();
        live_[label] = std::move(live);
      }
    }
    for (smt::TermSet& live : live_) {
      for (const Term each : graph_.witnesses) live.erase(each);
    }
  }

  [[nodiscard]] Term value_of(Term variable, const Flow& flow) const {
    const auto found = flow.values.find(variable);
    if (found != flow.values.end()) return found->second;
    return at_entry_ && !is_state(variable) ? symbols_.zero(variable->sort) : variable;
  }

  Term evaluate(Term term, const Flow& flow, Values& known) {
    smt::Substitution current;
    for (const Term each : smt::variables(term)) current.bind(each, value_of(each, flow));
    return simplifier_(current(term), known);
  }

  // A bound keeps its two sides apart, so that the generator can tell one on a total's sum by its form.
  Term evaluate_bounds(Term fits, const Flow& flow, Values& known) {
    Terms bounds = smt::conjuncts(fits);
    for (Term& bound : bounds) {
      const Term simple = evaluate(bound, flow, known);
      bound = bound.is(Op::Le) && !simple.is(Op::Literal)
                  ? le(evaluate(bound[0], flow, known), evaluate(bound[1], flow, known))
                  : simple;
    }
    return conjunction(symbols_.store, bounds);
  }

  Flow joined(std::vector<Flow> flows, const smt::TermSet& live) {
    if (flows.size() == 1) return std::move(flows[0]);
    std::vector<Terms> paths;
    smt::TermSet changed;
    for (const Flow& flow : flows) {
      paths.push_back(flow.path);
      for (const auto& [variable, value] : flow.values) {
        if (live.contains(variable) || is_state(variable)) changed.insert(variable);
      }
    }
    const Junction junction(paths, simplifier_);
    Flow result{junction.path(), {}};
    for (const Term variable : changed) {
      Terms values;
      for (const Flow& flow : flows) values.push_back(value_of(variable, flow));
      result.values[variable] = junction.merge(values, simplifier_);
    }
    return result;
  }

  Way way_out(Way way, const Flow& flow, const smt::TermSet& live) {
    Values known;
    for (const Term condition : flow.path) Simplifier::assume(condition, true, known);
    Terms registers(live.begin(), live.end());
    std::ranges::sort(registers, [](Term a, Term b) { return Symbols::is_newer(b, a); });
    for (const Term each : registers) {
      const Term value = simplifier_(value_of(each, flow), known);
      if (value_of(each, flow) != each) way.registers.emplace_back(each, value);
    }
    for (const auto& [variable, value] : flow.values) {
      if (is_state(variable) && way.end != Block::End::raise) way.state[variable] = value;
    }
    return way;
  }

  // Nothing if the region turns out to need another cut, which it then has.
  std::optional<Region> execute(Label start) {
    at_entry_ = start == 0;
    Region region{start, graph_.blocks[start].where};
    std::vector<Terms> paths;
    std::map<Label, std::vector<Flow>> inner{{start, {Flow()}}};
    std::map<Label, std::vector<Flow>> outer;
    const auto send = [&](Label to, Flow flow) {
      (is_cut(to) ? outer : inner)[to].push_back(std::move(flow));
    };
    std::vector<Label> order = postorder(start, false);
    std::ranges::reverse(order);
    for (const Label label : order) {
      if (!inner.contains(label)) continue;
      Block& block = graph_.blocks[label];
      Flow flow = joined(std::move(inner.at(label)), live_[label]);
      Values known;
      for (const Term condition : flow.path) Simplifier::assume(condition, true, known);
      for (const Instruction& each : block.instructions) {
        if (const Term fits = each.fits.is_null() ? Term() : evaluate_bounds(each.fits, flow, known);
            !fits.is_null() && !fits.is_true())
          smt::add_once(region.fits, implies(conjunction(symbols_.store, flow.path), fits));
        if (each.target.is_null()) continue;
        const Term value = flow.values[each.target] = evaluate(each.value, flow, known);
        if (!is_state(each.target)) routine_.named.try_emplace(value, each.target);
        if (symbols_.find_lookup(each.value) == nullptr || !mentions_state(value)) continue;
        block.cut = Block::Cut::always;
        return std::nullopt;
      }
      if (block.end == Block::End::jump && !block.next.empty()) {
        send(block.next[0], std::move(flow));
      } else if (block.end == Block::End::branch) {
        const Term condition = evaluate(block.condition, flow, known);
        for (const bool truth : {true, false}) {
          Flow side = flow;
          if (!condition.is(Op::Literal)) side.path.push_back(truth ? condition : !condition);
          if (!condition.is(Op::Literal) || condition.is_true() == truth)
            send(block.next[truth ? 0 : 1], std::move(side));
        }
      } else {
        const std::optional<Label> next = block.next.empty() ? std::nullopt : std::optional(block.next[0]);
        region.ways.push_back(way_out({block.end, block.code, next}, flow, live_at_end(block)));
        paths.push_back(flow.path);
      }
    }
    for (auto& [to, flows] : outer) {
      const Flow flow = joined(std::move(flows), live_[to]);
      region.ways.push_back(way_out({.next = to}, flow, live_[to]));
      paths.push_back(flow.path);
    }
    region.junction = Junction(paths, simplifier_);
    return region;
  }

  Graph graph_;
  Symbols& symbols_;
  const Layout& layout_;
  Simplifier& simplifier_;
  std::vector<smt::TermSet> live_;  // At the start of each block.
  Routine routine_;
  bool at_entry_ = false;
};

}  // namespace

// The paths exclude each other. Those that parted last are merged first, so that the conditions nest as in
// the source.
Junction::Junction(std::vector<Terms> paths, Simplifier& simplifier) {
  std::vector<std::size_t> open(paths.size());
  for (std::size_t i = 0; i < open.size(); ++i) open[i] = i;
  while (open.size() > 1) {
    std::pair<std::size_t, std::size_t> best{0, 1};
    const auto shared = [&](std::size_t i, std::size_t j) {
      return common_prefix(paths[open[i]], paths[open[j]]);
    };
    for (std::size_t i = 0; i < open.size(); ++i) {
      for (std::size_t j = i + 1; j < open.size(); ++j) {
        if (shared(i, j) > shared(best.first, best.second)) best = {i, j};
      }
    }
    const auto length = static_cast<std::ptrdiff_t>(shared(best.first, best.second));
    Terms& kept = paths[open[best.first]];
    const Terms& other = paths[open[best.second]];
    const Terms a(kept.begin() + length, kept.end());
    const Terms b(other.begin() + length, other.end());
    const Term first = simplifier.connect(Op::And, a);
    const Term second = simplifier.connect(Op::And, b);
    const bool opposed = !a.empty() && !b.empty() && a[0] == !b[0];
    merges_.push_back({open[best.first], open[best.second],
                       opposed                ? a[0]
                       : a.size() <= b.size() ? first
                                              : !second});
    kept.resize(static_cast<std::size_t>(length));
    const Term either =
        opposed && a.size() + b.size() == 2 ? a[0] || b[0] : simplifier.connect(Op::Or, {first, second});
    if (!either.is_true()) kept.push_back(either);
    open.erase(open.begin() + static_cast<std::ptrdiff_t>(best.second));
  }
  path_ = paths.at(0);
}

Term Junction::merge(Terms values, Simplifier& simplifier) const {
  for (const auto& [kept, other, condition] : merges_)
    values[kept] = simplifier.choose(condition, values[kept], values[other]);
  return values[0];
}

Routine cut_into_regions(Graph graph, Symbols& symbols, const Layout& layout, Simplifier& simplifier) {
  return Cutter(std::move(graph), symbols, layout, simplifier).run();
}

}  // namespace proust::frontend
