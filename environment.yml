# What `./dev` installs where there is no apt. conda-forge has neither cvc5 nor libcuckoo.
name: proust
channels:
  - conda-forge
dependencies:
  - gxx >=12
  - cmake >=3.22
  - ninja
  - make
  - z3-solver >=4.8.12
  - cadical >=2.1
  - gmp >=6
  - libiconv
  - cli11 >=2.1
  - fmt >=9
  - nlohmann_json >=3.11
  - yaml-cpp >=0.7
  - tbb-devel >=2021.6
  # For the tests
  - catch2 >=2.13
  - python >=3.10
  - git
