// proust-frontend with a fault in each rule of classes/rules.hpp, for the method of that name alone.
#include <algorithm>
#include <map>

#include "frontend/program/program.hpp"

namespace proust::frontend {
namespace {

using Fault = std::function<void(Node&)>;

void from_the_leaves(Node& node, const Fault& fault) {
  for (Node& part : node.parts) from_the_leaves(part, fault);
  fault(node);
}

Fault at(Form form, const std::string& name, const Fault& fault) {
  return [=](Node& node) {
    if (node.form == form && node.name == name) fault(node);
  };
}

Fault mistaken(Form form, const std::string& name, const std::string& other) {
  return at(form, name, [=](Node& node) { node.name = other; });
}

Node plus(const Node& node, int number) {
  const Node constant{.form = Form::number, .type = node.type, .number = number};
  return {.form = Form::binary, .type = node.type, .parts = {node, constant}, .name = "+"};
}

Node after(const Node& first, const Node& second) {
  return {.form = Form::comma, .type = second.type, .parts = {first, second}, .is_place = second.is_place};
}

void skip(Node& node) { node = Node(node.parts[0]); }
void reverse(Node& node) { std::ranges::reverse(node.parts); }

std::map<std::string, Fault> faults_in_bodies(const Type* plain_int) {
  return {
      {"division_truncates", at(Form::binary, "/",
                                [](Node& node) {
                                  node.parts[0] = plus(node.parts[0], 300);
                                  node = plus(node, -100);
                                })},
      {"remainder_keeps_sign",
       at(Form::binary, "%", [](Node& node) { node.parts[0] = plus(node.parts[0], 300); })},
      {"right_shift_floors", at(Form::binary, ">>",
                                [](Node& node) {
                                  node.name = "/";
                                  node.parts[1].number = 2;
                                })},
      {"unsigned_wraps", at(Form::load, "",
                            [=](Node& node) {
                              if (node.parts[0].form == Form::assign)
                                node = Node{.form = Form::convert, .type = plain_int, .parts = {node}};
                            })},
      {"narrowing_wraps",
       at(Form::convert, "", [=](Node& node) { node.type = node.type->bits == 8 ? plain_int : node.type; })},
      {"signs_convert", at(Form::convert, "", skip)},
      {"bits_combine", mistaken(Form::binary, "|", "^")},
      {"postfix_gives_the_old_value", at(Form::postfix, "+", [](Node& node) { node = plus(node, 1); })},
      {"logic_stops_early",
       at(Form::logical, "&&", [](Node& node) { node = after(node.parts[1], node.parts[0]); })},
      {"right_side_comes_first", at(Form::assign, "",
                                    [](Node& node) {
                                      if (node.parts[0].form == Form::library)
                                        node = after(node.parts[0], node);
                                    })},
      {"copies_do_not_alias", at(Form::copy, "", skip)},
      {"subscript_inserts", at(Form::load, "",
                               [](Node& node) {
                                 if (node.parts[0].form == Form::library)
                                   node = Node{.form = Form::number, .type = node.type};
                               })},
      {"at_throws", mistaken(Form::library, "at", "operator[]")},
      {"emplace_keeps", mistaken(Form::library, "try_emplace", "insert_or_assign")},
      {"assignment_replaces", mistaken(Form::library, "insert_or_assign", "try_emplace")},
      {"erase_counts", mistaken(Form::library, "erase", "count")},
      {"clear_empties", mistaken(Form::library, "clear", "size")},
      {"queues_keep_order", mistaken(Form::library, "push_front", "push_back")},
      {"moves_empty_their_source", [](Node& node) { node.movable = false; }},
      {"optionals_fall_back", mistaken(Form::library, "value_or", "value")},
      {"tuples_compare_in_order", at(Form::library_object, "", reverse)},
      {"min_takes_the_lesser", mistaken(Form::library, "min", "max")},
      {"texts_join_in_order", at(Form::library, "operator+", reverse)},
      {"cases_fall_through",
       at(Form::choose, "",
          [](Node& node) { std::ranges::find(node.parts, Form::nothing, &Node::form)->form = Form::leave; })},
      {"do_runs_once", mistaken(Form::loop, "do", "")},
      {"continue_goes_on", at(Form::next, "", [](Node& node) { node.form = Form::leave; })},
      {"exceptions_keep_their_text", mistaken(Form::text, "one", "")},
  };
}

void misread(Class& source) {
  const Type* plain_int = &*std::ranges::find(source.types, "int", &Type::spelling);
  const std::map<std::string, Fault> faults = faults_in_bodies(plain_int);
  for (Function& function : source.functions) {
    if (faults.contains(function.name)) from_the_leaves(function.body, faults.at(function.name));
    if (function.name == "Span") function.body = {};  // constructors_run
  }
  for (Variable& variable : source.variables) {
    if (variable.name == "sum") variable.type = plain_int;  // compound_converts_back
    if (variable.name == "copy") variable.reference = true;
    if (variable.name == "first" || variable.name == "target") variable.reference = false;  // the aliases
  }
  std::ranges::find(source.types, "Point", &Type::name)->fields[1].initializer =
      {};  // fields_start_as_written
}

void misplan(Plan& plan) {
  Term& update = std::ranges::find(plan.steps, "exceptions_undo", &Step::name)->updates[0].second;
  update = update[2];
  for (Driver& driver : plan.methods) {
    if (driver.function->name == "exceptions_undo_loops") driver.may_fail_midway = false;
  }
}

}  // namespace
}  // namespace proust::frontend

int main(int argc, char** argv) {
  namespace frontend = proust::frontend;
  return frontend::run_frontend({argv + 1, argv + argc}, {frontend::misread, frontend::misplan});
}
