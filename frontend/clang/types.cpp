#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "frontend/clang/reader.hpp"

namespace proust::frontend {
namespace {

using llvm::dyn_cast;
using llvm::isa;

constexpr const char* supported_types =
    "use integers, bool, enums, std::string, structs, optional, pair, tuple, array, vector, deque, or a map "
    "or "
    "set";

bool is_nameable(const clang::TagDecl& tag) {
  if (tag.getIdentifier() == nullptr || tag.isInAnonymousNamespace()) return false;
  if (tag.getAccess() == clang::AS_private || tag.getAccess() == clang::AS_protected) return false;
  const auto* outer = dyn_cast<clang::TagDecl>(tag.getDeclContext());
  return outer != nullptr ? is_nameable(*outer) : !tag.getDeclContext()->isFunctionOrMethod();
}

std::vector<clang::QualType> type_arguments(llvm::ArrayRef<clang::TemplateArgument> arguments) {
  std::vector<clang::QualType> types;
  for (const clang::TemplateArgument& argument : arguments) {
    if (argument.getKind() == clang::TemplateArgument::Type) types.push_back(argument.getAsType());
    if (argument.getKind() != clang::TemplateArgument::Pack) continue;
    for (const clang::QualType each : type_arguments(argument.pack_elements())) types.push_back(each);
  }
  return types;
}

// Empty if one of the arguments is.
std::string instance_spelling(const std::string& family, const std::vector<std::string>& arguments) {
  if (std::ranges::count(arguments, "") > 0) return {};
  return "std::" + family + "<" + llvm::join(arguments, ", ") + ">";
}

// Whether equal keys are exactly those whose fields are all equal.
bool is_plain_key(const Type& type, bool ordered) {
  if (type.is_container() || !(ordered ? type.plain_order : type.plain_equality)) return false;
  return (type.element == nullptr || is_plain_key(*type.element, ordered)) &&
         std::ranges::all_of(type.fields,
                             [&](const Field& each) { return is_plain_key(*each.type, ordered); });
}

}  // namespace

bool holds(clang::QualType type, const clang::TagDecl& part) {
  const clang::TagDecl* tag = type->getAsTagDecl();
  if (tag != nullptr && tag->getCanonicalDecl() == part.getCanonicalDecl()) return true;
  const auto* instance = llvm::dyn_cast_or_null<clang::ClassTemplateSpecializationDecl>(tag);
  return instance != nullptr && std::ranges::any_of(type_arguments(instance->getTemplateArgs().asArray()),
                                                    [&](clang::QualType each) { return holds(each, part); });
}

bool Reader::is_library(const clang::Decl& declaration) const {
  const clang::NamespaceDecl* outermost = nullptr;
  for (const clang::DeclContext* scope = declaration.getDeclContext(); scope != nullptr;
       scope = scope->getParent()) {
    if (const auto* space = dyn_cast<clang::NamespaceDecl>(scope)) outermost = space;
  }
  return outermost != nullptr && (outermost->getName() == "std" || outermost->getName() == "__gnu_cxx") &&
         context_.getSourceManager().isInSystemHeader(declaration.getLocation());
}

// What stands for a `bool&` in a std::vector<bool>.
bool Reader::is_bit_reference(clang::QualType type) const {
  const clang::CXXRecordDecl* record = type.getNonReferenceType()->getAsCXXRecordDecl();
  return record != nullptr && is_library(*record) && record->getName() == "_Bit_reference";
}

std::string Reader::shown(clang::QualType type) const {
  clang::PrintingPolicy policy = context_.getPrintingPolicy();
  policy.SuppressTagKeyword = true;
  policy.SuppressUnwrittenScope = true;
  return type.getAsString(policy);
}

// Of an enum or a class, whether or not it is supported.
std::string Reader::spelling(clang::QualType type) const {
  const clang::TagDecl* tag = type->getAsTagDecl();
  if (tag == nullptr) return shown(type.getCanonicalType());
  if (const auto* instance = dyn_cast<clang::ClassTemplateSpecializationDecl>(tag)) {
    for (const clang::QualType argument : type_arguments(instance->getTemplateArgs().asArray())) {
      if (spelling(argument).empty()) return {};
    }
  }
  return is_nameable(*tag) ? "::" + shown(type.getCanonicalType().getUnqualifiedType()) : "";
}

const Type* Reader::type(clang::QualType written, clang::SourceLocation at) {
  const clang::QualType qualified = written.getNonReferenceType().getCanonicalType();
  if (qualified.isVolatileQualified()) refuse(at, "volatile is not supported; remove it");
  const clang::QualType plain = qualified.getUnqualifiedType();
  if (const auto known = types_.find(plain.getTypePtr()); known != types_.end()) return known->second;
  const clang::CXXRecordDecl* declared = plain->getAsCXXRecordDecl();
  if (declared != nullptr && declared->isLambda())
    refuse(at, "a lambda is not supported; write a helper function or a loop");
  if (declared != nullptr && !is_library(*declared)) {
    if (!declared->hasDefinition()) refuse(at, "'" + shown(plain) + "' is not defined; include its header");
    return record(*declared->getDefinition(), spelling(plain));
  }
  Type result{.name = shown(written.getNonReferenceType().getUnqualifiedType())};
  const bool points = plain->isPointerType() || plain->isArrayType();
  const clang::QualType inner = plain->isPointerType() ? plain->getPointeeType()
                                : points               ? context_.getBaseElementType(qualified)
                                                       : plain;
  if (plain->isVoidType()) {
    result.spelling = "void";
  } else if (plain->isIntegralOrEnumerationType()) {
    result = number_type(plain, at);
  } else if (declared != nullptr) {
    result = library_type(plain, at);
  } else if (points && inner == context_.CharTy.withConst()) {
    result = {.kind = Kind::string, .family = "char*", .name = "const char*", .spelling = "const char*"};
  } else if (plain->isFloatingType()) {
    refuse(at,
           "'" + result.name + "' is not supported, since its additions do not commute; count in integers");
  } else if (plain->isArrayType()) {
    refuse(at, "a built-in array is not supported; use std::array");
  } else if (points || plain->isNullPtrType()) {
    refuse(at, "a pointer is not supported; use a reference, an iterator, a key or std::optional");
  } else {
    refuse(at, "the type '" + result.name + "' is not supported; " + supported_types);
  }
  return types_[plain.getTypePtr()] = &class_.types.emplace_back(std::move(result));
}

// A type whose values own all that they consist of.
const Type* Reader::stored(clang::QualType written, clang::SourceLocation at) {
  if (written->isReferenceType()) refuse(at, "a reference cannot be stored; store the value, or a key");
  const Type* result = type(written, at);
  if (result->family == "char*" || result->family == "string_view")
    refuse(at, "'" + result->name + "' cannot be stored; use std::string");
  const bool borrows = std::ranges::any_of(result->fields, [](const Field& field) {
    return field.type->kind == Kind::iterator || field.type->family == "char*" ||
           field.type->family == "string_view";
  });
  if (result->kind == Kind::iterator || result->kind == Kind::nothing || result->family == "tie" || borrows)
    refuse(at, "'" + shown(written) + "' cannot be stored; store a key or a value");
  return result;
}

Type Reader::number_type(clang::QualType source, clang::SourceLocation at) {
  if (source->isBooleanType()) return {.kind = Kind::boolean, .name = "bool", .spelling = "bool", .bits = 1};
  Type result{.kind = Kind::integer, .name = shown(source), .spelling = spelling(source)};
  result.bits = static_cast<unsigned>(context_.getTypeSize(source));
  result.is_signed = source->isSignedIntegerOrEnumerationType();
  if (result.bits > 64 || source->isBitIntType())
    refuse(at, "'" + result.name + "' is not supported; use a standard integer of at most 64 bits");
  if (const auto* declared = llvm::dyn_cast_or_null<clang::EnumDecl>(source->getAsTagDecl())) {
    if (declared->getIntegerType()->isBooleanType())
      refuse(at, "an enum over bool is not supported; use char");
    result.family = "enum";
    result.name = declared->getIdentifier() == nullptr ? "enum" : declared->getNameAsString();
    for (const clang::EnumConstantDecl* each : declared->enumerators())
      result.enumerators.push_back(
          {each->getNameAsString(), Integer::parse(toString(each->getInitVal(), 10))});
    read_comparisons(*declared, result);
  }
  return result;
}

Type Reader::library_type(clang::QualType source, clang::SourceLocation at) {
  const clang::CXXRecordDecl& declared = *source->getAsCXXRecordDecl();
  const std::string family = declared.getNameAsString();
  Type result{.family = family, .name = "std::" + family};
  const auto among = [&](std::initializer_list<const char*> names) {
    return std::ranges::count(names, family) > 0;
  };
  if (among({"nullopt_t", "in_place_t"})) return result;
  if (among({"__normal_iterator", "_Deque_iterator", "_Rb_tree_iterator", "_Rb_tree_const_iterator",
             "_Node_iterator", "_Node_const_iterator", "_Node_iterator_base", "_Bit_iterator",
             "_Bit_const_iterator", "_Bit_iterator_base"}))
    return {.kind = Kind::iterator, .name = "an iterator"};
  const auto* instance = dyn_cast<clang::ClassTemplateSpecializationDecl>(&declared);
  const auto arguments =
      instance == nullptr ? llvm::ArrayRef<clang::TemplateArgument>() : instance->getTemplateArgs().asArray();
  const std::vector<clang::QualType> parts = type_arguments(arguments);
  if (among({"basic_string", "vector", "deque", "map", "set", "unordered_map", "unordered_set"}) &&
      !shown(parts.back()).starts_with("std::allocator<"))
    refuse(at, "another allocator is not supported; use the default one");
  if (among({"basic_string", "basic_string_view"}) && shown(parts[1]) == "std::char_traits<char>") {
    result.kind = Kind::string;
    result.family = family.substr(std::string_view("basic_").size());
    result.spelling = result.name = "std::" + result.family;
  } else if (among({"pair", "tuple"})) {
    result.kind = Kind::record;
    std::vector<std::string> spelled;
    for (const clang::QualType part : parts) {
      const std::string field = family == "tuple" ? std::to_string(spelled.size())
                                : spelled.empty() ? "first"
                                                  : "second";
      result.fields.push_back({.name = field, .type = type(part, at), .constant = part.isConstQualified()});
      spelled.push_back(result.fields.back().type->spelling);
      if (part.isConstQualified() && !spelled.back().empty()) spelled.back() += " const";
      result.buildable = result.buildable && !part.isConstQualified();
      if (part->isReferenceType() || result.fields.back().type->family == "tie") result.family = "tie";
    }
    result.spelling = result.family == "tie" ? "" : instance_spelling(family, spelled);
  } else if (among({"optional", "vector", "deque", "array"})) {
    result.kind = family == "optional" ? Kind::optional : family == "array" ? Kind::array : Kind::sequence;
    result.element = stored(parts[0], at);
    std::vector<std::string> spelled{parts[0].isConstQualified() ? "" : result.element->spelling};
    if (family == "array") {
      result.count = arguments[1].getAsIntegral().getZExtValue();
      spelled.push_back(std::to_string(result.count));
    }
    result.spelling = instance_spelling(family, spelled);
  } else if (among({"map", "set", "unordered_map", "unordered_set"})) {
    read_keyed(result, arguments, at);
  } else {
    const char* advice =
        among({"list", "forward_list", "queue", "stack"}) ? "use std::deque or std::vector"
        : family.find("multi") != std::string::npos       ? "use a map to counts or to vectors"
        : family == "_Bit_reference"                      ? "convert it to bool"
        : family.ends_with("_ptr")                        ? "hold the value itself, or its key"
        : family.ends_with("mutex") || family.starts_with("atomic") || family.starts_with("lock")
            ? "write the class for one thread"
        : family.find("iterator") != std::string::npos ? "use an index"
                                                       : supported_types;
    refuse(at, "'" + result.name + "' is not supported; " + advice);
  }
  return result;
}

void Reader::read_keyed(Type& result, llvm::ArrayRef<clang::TemplateArgument> arguments,
                        clang::SourceLocation at) {
  const std::vector<clang::QualType> parts = type_arguments(arguments);
  const bool ordered = !result.family.starts_with("unordered");
  result.kind = result.family.ends_with("map") ? Kind::map : Kind::set;
  result.key = stored(parts[0], at);
  std::vector<std::string> spelled{result.key->spelling};
  if (result.kind == Kind::map) {
    result.element = stored(parts[1], at);
    spelled.push_back(parts[1].isConstQualified() ? "" : result.element->spelling);
  }
  const clang::QualType comparison = parts[parts.size() - 2];
  const clang::CXXRecordDecl* compare = comparison->getAsCXXRecordDecl();
  const bool standard = compare != nullptr && is_library(*compare) &&
                        (ordered ? compare->getName() == "less" || compare->getName() == "greater"
                                 : compare->getName() == "equal_to");
  const auto* instance = llvm::dyn_cast_or_null<clang::ClassTemplateSpecializationDecl>(compare);
  const clang::QualType compared = standard ? instance->getTemplateArgs()[0].getAsType() : comparison;
  if (!standard || !(compared->isVoidType() || compared == parts[0]))
    refuse(at, "a comparison of your own may take different keys for the same; use the default one");
  if (result.key->has_mutable())
    refuse(at, "a key cannot have a mutable field; make that field the value of a map");
  if (!is_plain_key(*result.key, ordered)) {
    refuse(at, "'" + result.key->name +
                   "' cannot be a key; use numbers, strings, or a pair, tuple or struct " +
                   "of them that compares with `" + (ordered ? "auto operator<=>" : "bool operator==") +
                   "(const T&) const = default`");
  }
  const bool usual = compared == parts[0] && compare->getName() != "greater" &&
                     (ordered || shown(parts[parts.size() - 3]).starts_with("std::hash<"));
  for (std::size_t i = spelled.size(); !usual && i + 1 < parts.size(); ++i)
    spelled.push_back(spelling(parts[i]));
  result.spelling = instance_spelling(result.family, spelled);
}

void Reader::expect_plain_members(const clang::CXXRecordDecl& source) const {
  if (source.isUnion()) refuse(source.getLocation(), "a union is not supported; use a struct of optionals");
  if (source.getNumBases() > 0)
    refuse(source.bases_begin()->getBeginLoc(), "a base class is not supported; make it a member");
  for (const clang::Decl* member : source.decls()) {
    const clang::FunctionDecl* any = member->getAsFunction();
    const auto* method = llvm::dyn_cast_or_null<clang::CXXMethodDecl>(any);
    if (method == nullptr || method->isImplicit() || method->isDeleted()) continue;
    const auto* constructor = dyn_cast<clang::CXXConstructorDecl>(method);
    const clang::SourceLocation at = method->getLocation();
    if (method->isVirtual()) refuse(at, "a virtual function is not supported; remove `virtual`");
    if (isa<clang::CXXConversionDecl>(method))
      refuse(at, "a conversion operator is not supported; write a method with a name");
    if (constructor != nullptr && member != method)
      refuse(at, "a constructor cannot be a template; give each parameter a type");
    const bool special = isa<clang::CXXDestructorDecl>(method) ||
                         method->getOverloadedOperator() == clang::OO_Equal ||
                         (constructor != nullptr && constructor->isCopyOrMoveConstructor());
    if (special && method->isUserProvided())
      refuse(at, "a destructor, copy or assignment of your own is not supported; remove it");
  }
}

const Type* Reader::record(const clang::CXXRecordDecl& source, const std::string& spelled) {
  if (std::ranges::count(open_, &source) > 0)
    refuse(source.getLocation(),
           "a type that contains itself is not supported; keep its nodes in a map by id");
  if (const auto known = types_.find(&source); known != types_.end()) return known->second;
  expect_plain_members(source);
  Type draft{.kind = Kind::record, .family = "struct", .name = source.getNameAsString(), .spelling = spelled};
  if (draft.name.empty()) draft.name = "Unnamed";
  draft.where = where(source.getLocation());
  open_.push_back(&source);
  try {
    for (const clang::FieldDecl* field : source.fields()) {
      if (field->isBitField() || field->isAnonymousStructOrUnion())
        refuse(field->getLocation(),
               "a bit-field or a member without a name is not supported; use a plain member");
      draft.fields.push_back({.name = field->getNameAsString(),
                              .type = stored(field->getType(), field->getLocation()),
                              .constant = field->getType().isConstQualified(),
                              .is_mutable = field->isMutable(),
                              .where = where(field->getLocation())});
      draft.readable = draft.readable && field->getAccess() == clang::AS_public;
      draft.buildable = draft.buildable && draft.readable && !draft.fields.back().constant;
    }
  } catch (const Refusal&) {
    open_.pop_back();
    throw;
  }
  open_.pop_back();
  draft.moves = source.hasMoveConstructor() && source.hasMoveAssignment();
  draft.buildable = draft.buildable && source.hasDefaultConstructor();
  Type& result = class_.types.emplace_back(std::move(draft));
  types_[&source] = &result;
  read_comparisons(source, result);
  for (const clang::FieldDecl* field : source.fields()) {
    if (!field->hasInClassInitializer()) continue;
    result.fields[field->getFieldIndex()].initializer = deferred([&] {
      if (field->getInClassInitializer() == nullptr)
        refuse(field->getLocation(),
               "nothing instantiates this initializer; write `{}` after the member that holds the struct");
      return expression(*field->getInClassInitializer());
    });
  }
  for (const clang::CXXConstructorDecl* constructor : source.ctors()) {
    if (constructor->isDefaultConstructor() &&
        (constructor->isDeleted() || constructor->getAccess() != clang::AS_public))
      result.buildable = false;
    if (constructor->isUserProvided())
      result.constructors.push_back(function(*constructor, constructor->getLocation()));
  }
  return &result;
}

}  // namespace proust::frontend
