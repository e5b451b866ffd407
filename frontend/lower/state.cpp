// The part of Memory that reads and writes the components of the state; see layout.hpp.
#include <algorithm>

#include "frontend/lower/memory.hpp"

namespace proust::frontend {
namespace {

Term with_element(Term array, const Terms& indices, std::size_t depth, Term value) {
  if (depth == indices.size()) return value;
  return store_at(array, indices[depth],
                  with_element(select(array, indices[depth]), indices, depth + 1, value));
}

// The container whose cell holds the scalar at `path`, and the scalar's path within the cell.
std::pair<std::string, std::string> split_at_element(const std::string& path) {
  const std::size_t at = path.rfind("[]/");
  return {path.substr(0, at), path.substr(at + std::string_view("[]/").size())};
}

std::size_t position_of(const ContainerLayout& layout, const std::string& path) {
  return static_cast<std::size_t>(std::ranges::find(layout.scalars, path, &Leaf::path) -
                                  layout.scalars.begin());
}

bool is_optional_cell(Term cell) { return cell->sort->constructors.size() == 2; }

}  // namespace

// The indices of the arrays on the way to a place.
Terms Memory::indices(const Place& stored) {
  Terms result;
  Place outer = stored;
  outer.path.clear();
  for (const Hop& hop : stored.path) {
    if (hop.owner->is_container()) {
      const ContainerLayout& layout = layout_.container(path_of(outer));
      result.push_back(hop.owner->is_keyed()
                           ? layout_.packed(read(layout.cells, result)->sort->index, hop.key)
                       : layout.first.is_null() ? hop.key[0]
                                                : read(layout.first, result) + hop.key[0]);
    }
    outer.path.push_back(hop);
  }
  return result;
}

Term Memory::read(Term component, const Terms& at) {
  for (const Term index : at) component = select(component, index);
  return component;
}

void Memory::write(Term component, const Terms& at, Term value) {
  builder_.assign(component, with_element(component, at, 0, value));
}

Term Memory::read_scalar(const Place& stored, const char* suffix) {
  const Terms at = indices(stored);
  if (at.empty()) return layout_.scalar(path_of(stored) + suffix);
  const auto [container, within] = split_at_element(path_of(stored) + suffix);
  const ContainerLayout& layout = layout_.container(container);
  const Term cell = read(layout.cells, at);
  return Layout::unpacked(is_optional_cell(cell) ? field(cell, 1, 0) : cell).at(position_of(layout, within));
}

void Memory::write_scalar(const Place& stored, const char* suffix, Term value) {
  const Terms at = indices(stored);
  if (at.empty()) return builder_.assign(layout_.scalar(path_of(stored) + suffix), value);
  const auto [container, within] = split_at_element(path_of(stored) + suffix);
  const ContainerLayout& layout = layout_.container(container);
  const Term cell = read(layout.cells, at);
  const Term old = is_optional_cell(cell) ? field(cell, 1, 0) : cell;
  Terms fields = Layout::unpacked(old);
  fields.at(position_of(layout, within)) = value;
  const Term changed = layout_.packed(old->sort, fields);
  write(layout.cells, at, is_optional_cell(cell) ? construct(cell->sort, 1, {changed}) : changed);
}

// Empties every container whose path begins with `path`, at these indices.
void Memory::clear_within(const std::string& path, const Terms& at) {
  for (const auto& [own, layout] : layout_.containers()) {
    if (!own.starts_with(path)) continue;
    for (const Term component : {layout.cells, layout.size, layout.first}) {
      if (!component.is_null()) write(component, at, symbols_.zero(read(component, at)->sort));
    }
  }
}

void Memory::count(const Place& container, Term ContainerLayout::* which, int change) {
  const Term component = layout_.container(path_of(container)).*which;
  const Terms at = indices(container);
  write(component, at, read(component, at) + change);
}

}  // namespace proust::frontend
