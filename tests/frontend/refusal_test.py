"""What is not on the closed list is exit 2, with the line and what to write instead."""

import unittest

from support import ScratchTest

HEADERS = "algorithm array deque list map memory optional set stdexcept string string_view unordered_map vector"

# A class on one line, and a part of the message. Each gets the members of PREFIX.
PREFIX = "int n = 0; std::map<int, int> m; std::vector<int> v; std::deque<int> q; void touch() { ++n; }"
CASES = [
    ("double d;", "count in integers"),
    ("int* p;", "use a reference"),
    ("int a[3];", "use std::array"),
    ("std::list<int> l;", "use std::deque"),
    ("std::string_view s;", "use std::string"),
    ("std::vector<bool> b; auto f() { return b[0]; }", "convert it to bool"),
    ("std::string s; bool f() { std::string_view w = s; s = \"b\"; return w == s; }", "use std::string"),
    ("int b : 3;", "use a plain member"),
    ("struct N { std::vector<N> c; }; N root;", "in a map by id"),
    ("virtual void f() {}", "remove `virtual`"),
    ("struct S { ~S() {} }; S s;", "destructor"),
    ("struct L { bool operator()(int a, int b) const { return a / 2 < b / 2; } }; std::set<int, L> s;", "the default"),
    ("struct K { int a, b; bool operator<(const K& o) const { return a < o.a; } }; std::set<K> s;", "= default"),
    ("template <class T> void f(T) {}", "give each parameter a type"),
    ("int operator[](int) { return 0; }", "method with a name"),
    ("int f();", "has no definition"),
    ("int& f() { return n; }", "add a setter"),
    ("auto f() { return m.find(1); }", "cannot leave the object"),
    ("int f() { return outside++; }", "state outside the object"),
    ("int f() { static int calls; return ++calls; }", "state outside the object"),
    ("int f(int a) { return a > 0 ? f(a - 1) : 0; }", "write a loop"),
    ("int f() { return [&] { return n; }(); }", "write a helper function"),
    ("void f() { try { touch(); } catch (...) {} }", "catch it in the caller"),
    ("void f() { again: if (++n < 3) goto again; }", "a loop"),
    ("int f() { int s = 0; for (auto& e : m) s += e.second; return s; }", "used by key"),
    ("int f() { return m.begin()->first; }", "used by key"),
    ("int f() { auto it = m.find(1); ++it; return it->first; }", "used by key"),
    ("std::map<int, int> f() { return m; }", "used by key"),
    ("void f() { std::sort(v.begin(), v.end()); }", "write it out with a loop"),
    ("int f() { int x; if (n > 0) x = 1; return x; }", "initialize it"),
    ("bool f(std::string s) { std::string t = std::move(s); return s == t; }", "copy it instead"),
    ("std::map<int, std::vector<int>> w; bool f(std::vector<int> a) { w.emplace(1, std::move(a)); return a.empty(); }",
     "copy it instead"),
    ("std::map<int, std::vector<int>> w; void f() { w.emplace(1, std::move(v)); }", "remove the std::move"),
    ("struct S { S(int a) { if (a < 0) throw a; } }; std::map<int, S> s; void f(int a) { s.emplace(1, a); }",
     "use try_emplace"),
    ("struct S { S(int& a) { ++a; } }; std::map<int, S> s; void f() { s.emplace(1, n); }", "use try_emplace"),
    ("using A = std::array<std::vector<int>, 2>; void f(A& a, A& b) { int& x = a[0][0]; std::swap(a, b); ++x; }",
     "use an index"),
    ("struct K { mutable int a; auto operator<=>(const K&) const = default; }; std::set<K> s;", "the value of a map"),
    ("struct S { mutable int a; }; static inline const std::vector<S> s{{1}}; int f() { return ++s[0].a; }",
     "state outside the object"),
    ("int f(int a) { static const int first = a; return first; }", "state outside the object"),
    ("enum E { e }; bool f(int a) { return std::optional(e) < a; }", "convert one of them"),
    ("enum E { e }; using P = std::pair<E, int>; friend bool operator<(P a, P b) { return a.second < b.second; } "
     "std::set<P> s;", "cannot be a key"),
    ("template <class T> struct B { B(T a = 5) : b(a) {} T b; }; B<int> b; int f() { return B<int>(n).b; }",
     "a constructor with a body"),
    ("template <class T> struct B { B() : b(5) {} T b; }; B<int> b;", "a constructor with a body"),
    ("int f() { int& x = q.back(); q.pop_front(); return x; }", "copy the element first"),
    ("void f() { for (int x : v) v.push_back(x); }", "copy the element first"),
    ("int f() { return n++ + n; }", "does not fix the order"),
    ("int g() { return ++n; } int f() { return std::min(g(), g()); }", "does not fix the order"),
    ("bool f(int k) { return m[k] == int(m.size()); }", "does not fix the order"),
    ("int f(int k) { return m.at(k) + std::optional<int>().value(); }", "different exceptions"),
    ("void f() { throw Hidden(); } private: struct Hidden {};", "make it public"),
]


class Refusals(ScratchTest):
    def test_each_names_its_line_and_a_way_out(self) -> None:
        self.write("all.hpp", "".join(f"#include <{header}>\n" for header in HEADERS.split()) + "inline int outside;\n")
        for members, advice in CASES:
            with self.subTest(members):
                self.write("c.hpp", f'#include "all.hpp"\nstruct C {{\n  {PREFIX}\n  {members}\n}};\n')
                result = self.attempt("proust-synth", "c.hpp", "--emit", "object", "-o", "c_tx.hpp")
                self.assertEqual(result.returncode, 2, result.stderr)
                self.assertRegex(result.stderr, r"^c\.hpp:4:\d+: error: ")
                self.assertIn(advice, result.stderr.splitlines()[0])
                self.assertFalse((self.folder / "c_tx.hpp").exists())


if __name__ == "__main__":
    unittest.main()
