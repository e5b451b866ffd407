#pragma once

#include "frontend/lower/memory.hpp"
#include "frontend/lower/numbers.hpp"

namespace proust::frontend {

bool is_among(const std::string& name, std::initializer_list<const char*> names);

/// What a graph works on.
enum class Target {
  model,   // the components of the state
  plain,   // a State that the driver holds as `state_`
  strict,  // the same, and every signed overflow is undefined at once
};

/// Turns one public method or constructor into a graph. Parameter i is the driver's variable `argument(i)`.
class Lowering {
 public:
  Lowering(const Type& self, Target target, Symbols& symbols, const Layout& layout, Mirrors& mirrors);

  static std::string argument(const Function& function, std::size_t position);

  /// These throw Refusal. An object serves for one of them.
  Graph method(const Function& function) &&;
  Graph constructor(const Function& function) &&;
  Graph default_argument(const Parameter& parameter) &&;

 private:
  struct Argument {
    Place place;
    bool movable = false;
    bool temporary = false;  // Nothing else refers to it.
  };
  using Arguments = std::vector<Argument>;

  // Collects the places that a reference may turn out to be.
  struct Alternatives {
    Label start;
    Place choice;
  };

  struct Frame {
    const Function* function = nullptr;
    Place self{};
    Place result{};
    Alternatives* references = nullptr;
    Label done = 0;
    std::map<const Variable*, Place> variables{};
    std::vector<Label> breaks{};
    std::vector<Label> continues{};
    Place element{};
  };

  // Points refusals at a node while it is lowered.
  class Within {
   public:
    Within(Builder& builder, const Node& node);
    Within(const Within&) = delete;
    Within& operator=(const Within&) = delete;
    ~Within() { builder_.where = std::move(outer_); }

   private:
    Builder& builder_;
    Where outer_;
  };

  // statements.cpp
  std::vector<Place> receive(const Function& function);
  void give(const Place& result);
  void run(const Node& node);
  void declare(const Node& node);
  void loop(const Node& node);
  void choose(const Node& node);
  void raise(const Node& node);
  Place bind(const Variable& variable, const Node& value);
  Place inline_body(const Function& function, const Place& self, const std::vector<Place>& arguments,
                    const Place& result);
  Place call(const Node& node, const Place& result);

  // expressions.cpp
  Term value(const Node& node);
  Place place(const Node& node);
  void initialize(const Place& target, const Node& node);
  Term arithmetic(const Node& node);
  Place update(const Node& node, Term* before);
  Place conditional(const Node& node);
  Alternatives begin_choice(const Type& type);
  void offer(Alternatives& alternatives, const Place& option);
  Place chosen(const Alternatives& alternatives);
  Place pick(Term condition, const Place& yes, const Place& no);
  Argument operand(const Node& node);
  Term position(const Node& index);

  // values.cpp
  void make_default(const Place& target, bool zeroed);
  void default_field(const Place& record, std::size_t position, bool zeroed);
  void construct(const Place& target, const Arguments& arguments);
  void construct_struct(const Place& target, const Arguments& arguments);
  void copy(const Place& target, const Place& source);
  void copy_container(const Place& target, const Place& source);
  void take(const Place& target, const Argument& source);
  Place made(const Type& type, const Arguments& arguments);
  void vacate(const Place& source, bool certain);
  void assign(const Place& target, const Argument& source);
  Term compare(const std::string& op, const Place& a, const Place& b);

  // library.cpp
  Place library(const Node& node);
  void library_object(const Place& target, const Node& node);
  Arguments operands(const Node& node, std::size_t first);
  Place free_function(const Node& node, const Arguments& arguments);
  Place extreme(const Node& node);
  Place string_function(const Node& node, const Arguments& arguments);
  Place optional_function(const Node& node, const Place& optional, const Arguments& arguments);
  Term text_of(const Place& place);
  Place answer(const Node& node, Term result) { return memory_.scalar(result, *node.type); }
  [[noreturn]] void unknown(const Node& node, const std::string& advice = {}) const;

  // containers.cpp
  Place keyed_function(const Node& node, const Place& keyed, const Arguments& arguments);
  Place insertion(const Node& node, const Place& keyed, const Arguments& arguments);
  Terms key_of(const Place& keyed, const Place& key, bool converts);
  Place made_for_entry(const Type& type, const Place& source);
  Term insert_entry(const Place& keyed, const Place& entry, Terms& key);
  Place indexed_function(const Node& node, const Place& container);
  Place reshape(const Node& node, const Place& sequence, const Arguments& arguments);
  void expect_room(const Place& count);
  Place push(const Place& sequence, const Place& element, bool at_front);
  void resize(const Place& sequence, const Place& count, const Arguments& filler);
  Place iterator_function(const Node& node, const Arguments& arguments);
  Place dereference(const Node& node, const Cursor& cursor);
  Place search(const Node& node, const Arguments& arguments);
  Place at_position(const Node& node, const Place& sequence, Term position);
  void expect_same_container(const Place& a, const Place& b) const;

  Symbols& symbols_;
  Mirrors& mirrors_;
  Target target_;
  Builder builder_;
  Memory memory_;
  Numbers numbers_;
  std::deque<Frame> frames_{1};
};

}  // namespace proust::frontend
