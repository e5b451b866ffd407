#pragma once

#include <algorithm>

#include "synth/pipeline/parts.hpp"
#include "synth/pipeline/request.hpp"

namespace proust::synth {

/// A table in the making: one design for each independent part of a model. It begins as what the methods'
/// reads and writes give, so there is a good answer whenever the work on it stops.
class Draft {
 public:
  struct Piece {
    Part part;
    bool searched = false;  ///< There is effort to do better than the seed.
    Space space{};
    Design design{};
    bool proved = false;             ///< The design is one that the search verified, and not just the seed.
    std::vector<double> pressure{};  ///< See `share_locations`.
    std::int64_t first = 0;          ///< The location at which the design's layout begins.
  };
  struct Tally {
    /// With none, no part has a cheaper design in the layouts that were tried.
    std::set<std::string> limits{"the lack of a priced workload"};
    std::vector<std::string> layouts{};
    std::size_t rounds = 0;
    std::size_t counterexamples = 0;
  };

  /// `pure` marks the methods that never change the state.
  Draft(const verify::Model& model, const Request& request, const std::vector<bool>& pure, smt::Pool& pool,
        Deadline deadline);

  /// Searches for cheaper designs. If that throws SolverFailure or NotEvaluable, the draft is still whole.
  void improve(const verify::Sample& sample);
  /// Gives up all improvements.
  void retreat();

  [[nodiscard]] std::vector<Row> rows() const;
  /// "2 fixed, 62 stripes"
  [[nodiscard]] std::string layout_text() const;
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] bool proved() const { return std::ranges::all_of(pieces_, &Piece::proved); }
  [[nodiscard]] const Tally& tally() const { return tally_; }

 private:
  void cut_into(std::vector<Part> parts, const std::vector<bool>& pure);
  void share_out_room();
  std::set<std::string> improve(Piece& piece, const verify::Sample& whole, std::size_t& effort,
                                std::size_t pieces_left);
  void place();
  void overlay();
  [[nodiscard]] Layout joint_layout() const;

  const verify::Model& model_;
  const Request& request_;
  smt::Pool& pool_;
  Deadline deadline_;
  Hashes hashes_;
  std::vector<Piece> pieces_;
  Tally tally_;
};

}  // namespace proust::synth
