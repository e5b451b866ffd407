#pragma once

#include "frontend/graph/symbols.hpp"

// A method as blocks of assignments to variables, with its helpers inlined. The variables are registers,
// which hold one scalar of a local value, and the components of the model's state.
namespace proust::frontend {

using Label = std::size_t;

struct Instruction {
  Term target{};
  Term value{};
  /// Without a target: if a later instruction may read one of these registers, or one that points into the
  /// container `shifted` or one within it, the method is refused with `complaint`.
  Terms spoiled{};
  std::string shifted{};
  std::string complaint{};
  Term witness{};  ///< Without a target: this counts as a read of that register.
  Term fits{};     ///< Without a target: if this is false, a signed value has overflowed.
  Where where{};
};

struct Block {
  enum class End { jump, branch, effect, give, raise };
  /// Whether a step begins here: always, or if what follows uses the state.
  enum class Cut { never, if_useful, always };

  std::vector<Instruction> instructions{};
  End end = End::jump;
  Term condition{};
  Code code{};  ///< The statement that the driver runs at an `effect`, `give` or `raise`.
  std::vector<Label> next{};
  Cut cut = Cut::never;
  Where where{};
};

/// The first block is the entry.
struct Graph {
  std::vector<Block> blocks{1};
  std::vector<std::string> declarations{};  ///< Of the containers that the driver holds.
  std::unordered_map<Term, std::set<std::string>> points_into{};
  Terms witnesses{};  ///< Registers that stand for those containers, only so that they can be spoiled.
};

/// Appends to a graph, and refuses what depends on an order of evaluation that C++ leaves open.
class Builder {
 public:
  using Action = std::function<void()>;
  /// Two `touch`es, which add a key if it is missing, give the same in either order.
  enum class Use { read, touch, write, raise };

  explicit Builder(Symbols& all) : symbols(all) {}

  [[noreturn]] void refuse(const std::string& message) const { throw Refusal(where, message); }

  Label label(Block::Cut cut = Block::Cut::never);
  [[nodiscard]] Label here() const { return here_; }
  void enter(Label block) { here_ = block; }
  /// After any of these four, what is appended cannot be reached until `enter`.
  void jump(Label to) { end(Block::End::jump, {to}); }
  void branch(Term condition, Label yes, Label no);
  void give(const Code& statement) { end(Block::End::give, {}, statement); }
  void raise(const Code& exception);

  void append(Instruction instruction);
  void assign(Term target, Term value) { append({target, value}); }
  /// `value` as it is now, whatever is assigned later.
  Term hold(Term value, const Type& type, const std::string& name);
  Term look_up(const std::string& name, const Code& code, const Type& type);
  void effect(const Code& statement);

  void when(Term condition, const Action& then, const Action& otherwise = [] {});
  /// A loop with its test at the foot, so that a round is one step. `body` gets where `break` and `continue`
  /// go.
  void loop(const std::function<Term()>& test, const std::function<void(Label, Label)>& body,
            const Action& advance, bool body_first = false);
  /// For each position from `first` up to `end`, which are held.
  void repeat(Term first, Term end, const std::function<void(Term)>& body);
  /// Tells the innermost loop from the others; 0 outside all.
  [[nodiscard]] Label innermost_loop() const { return loop_; }
  /// Where `condition` is false C++ promises nothing, and the object throws.
  void expect(Term condition, const std::string& otherwise);

  /// `what` is a path that ends in '/', and covers all that it begins.
  void note(Use use, std::string what) { uses_.push_back({use, std::move(what)}); }
  void unnoted(const Action& action);
  /// Runs `action`, and tells whether what that appends may throw.
  bool may_raise(const Action& action);
  /// Runs `operand` on 0 to count - 1.
  void in_any_order(std::size_t count, const std::function<void(std::size_t)>& operand);

  Symbols& symbols;
  Graph graph;
  Where where;
  int never_throws = 0;  ///< How many noexcept functions are open.

 private:
  struct Noted {
    Use use;
    std::string what;
  };

  void end(Block::End how, std::vector<Label> next, const Code& code = {});

  Label here_ = 0;
  Label loop_ = 0;
  std::vector<Noted> uses_;
};

}  // namespace proust::frontend
