#include "frontend/program/program.hpp"

int main(int argc, char** argv) { return proust::frontend::run_frontend({argv + 1, argv + argc}); }
