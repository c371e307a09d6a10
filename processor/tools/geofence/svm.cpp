#include "processor/tools/geofence/svm.hpp"

#include <libsvm/svm.h>

#include <cmath>
#include <cstdlib>
#include <map>
#include <memory>

namespace ratecount::tools {
namespace {

/// One device's signal wanders by several dB. A narrower kernel would learn single seats.
constexpr double kKernelWidthPerSensor = 8;

/// The vectors in libsvm's layout, labelled 1 for inside and -1 for outside.
class SvmProblem {
 public:
  SvmProblem(std::span<const config::SignalVector> inside, std::span<const config::SignalVector> outside) {
    for (const config::SignalVector& signals : inside) add(signals, 1);
    for (const config::SignalVector& signals : outside) add(signals, -1);
    for (std::vector<svm_node>& nodes : nodes_) rows_.push_back(nodes.data());
  }

  svm_problem view() { return {static_cast<int>(rows_.size()), labels_.data(), rows_.data()}; }

 private:
  void add(const config::SignalVector& signals, double label) {
    std::vector<svm_node>& nodes = nodes_.emplace_back();
    for (const std::int8_t dbm : signals) {
      nodes.push_back({static_cast<int>(nodes.size()) + 1, static_cast<double>(config::model_level(dbm))});
    }
    nodes.push_back({-1, 0});
    labels_.push_back(label);
  }

  std::vector<std::vector<svm_node>> nodes_;
  std::vector<svm_node*> rows_;
  std::vector<double> labels_;
};

/// Equal vectors are common, and become one.
std::vector<config::GeofenceModel::SupportVector> merged_vectors(const svm_model& trained) {
  std::map<config::SignalVector, double> weights;
  for (int at = 0; at < trained.l; ++at) {
    config::SignalVector signals;
    for (const svm_node* node = trained.SV[at]; node->index > 0; ++node) {
      signals.push_back(static_cast<std::int8_t>(node->value));
    }
    weights[signals] += trained.sv_coef[0][at];
  }
  std::vector<config::GeofenceModel::SupportVector> vectors;
  vectors.reserve(weights.size());
  for (const auto& [signals, weight] : weights) vectors.push_back({weight, signals});
  return vectors;
}

}  // namespace

config::GeofenceModel fit_svm(std::span<const config::SignalVector> inside,
                              std::span<const config::SignalVector> outside, unsigned seed) {
  const double width = kKernelWidthPerSensor * std::sqrt(static_cast<double>(inside.front().size()));
  const svm_parameter parameters{.svm_type = C_SVC,
                                 .kernel_type = RBF,
                                 .gamma = 1 / (2 * width * width),
                                 .cache_size = 64,
                                 .eps = 1e-3,
                                 .C = 1,
                                 .shrinking = 1,
                                 .probability = 1};
  SvmProblem data(inside, outside);
  const svm_problem problem = data.view();
  svm_set_print_string_function([](const char*) {});
  std::srand(seed);
  const auto destroy = [](svm_model* model) { svm_free_and_destroy_model(&model); };
  const std::unique_ptr<svm_model, decltype(destroy)> trained(svm_train(&problem, &parameters), destroy);
  // The sigmoid gives the probability of the first label, which is inside.
  return {.kernel_width = width,
          .bias = trained->rho[0],
          .slope = trained->probA[0],
          .intercept = trained->probB[0],
          .vectors = merged_vectors(*trained)};
}

}  // namespace ratecount::tools
