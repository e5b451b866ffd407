#pragma once

#include "frontend/graph/graph.hpp"
#include "frontend/steps/simplify.hpp"

// Cuts a graph into regions without loops, and executes each symbolically. A region that uses the state is a
// step: a method of the model. The driver runs the others, and goes from each region to the next.
namespace proust::frontend {

using Assignments = std::vector<std::pair<Term, Term>>;

/// One way out of a region. Its terms are over the registers and the state at the region's start.
struct Way {
  Block::End end = Block::End::jump;
  Code code{};  ///< Over the registers, once they are assigned.
  std::optional<Label> next{};
  Assignments registers{};  ///< Those that are used later and have changed.
  Simplifier::Values state{};
};

/// Chooses between values by the conditions of the paths that give them.
class Junction {
 public:
  Junction() = default;
  Junction(std::vector<Terms> paths, Simplifier& simplifier);

  /// One value for each path.
  Term merge(Terms values, Simplifier& simplifier) const;
  /// What holds on any of the paths.
  [[nodiscard]] const Terms& path() const { return path_; }

 private:
  struct Merge {
    std::size_t kept;
    std::size_t other;
    Term condition;
  };

  std::vector<Merge> merges_;
  Terms path_;
};

struct Region {
  Label start = 0;
  Where where{};
  std::vector<Way> ways{};
  Junction junction{};
  Terms fits{};  ///< Unless all hold at the start, a signed value overflows in it.
};

struct Routine {
  std::vector<Region> regions;  ///< The entry first.
  std::vector<std::string> declarations;
  Simplifier::Values named{};  ///< For some terms, a register that was given them.
};

/// Throws Refusal if the graph reads what it has spoiled.
Routine cut_into_regions(Graph graph, Symbols& symbols, const Layout& layout, Simplifier& simplifier);

}  // namespace proust::frontend
