#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

class AdjoiningFaults : public testing::Test {
 protected:
  static SiteSettings settings() {
    SiteSettings site{.areas = {paper_area("all", {"a", "b"}), paper_area("next door", {"c"})}};
    site.areas[0].boundary.adjoins = {"next door"};
    return site;
  }

  LiveRig rig{settings(), {"a", "b", "c"}};
};

TEST_F(AdjoiningFaults, ADeadNeighbourDegradesTheCount) {
  rig.sniffers["c"].powered = false;
  rig.run_until(700);
  EXPECT_EQ(row(rig.results, 600).status, Status::degraded);
}

TEST_F(AdjoiningFaults, ALivingNeighbourDoesNotCutShortTheWaitForBacklogs) {
  rig.run_until(400);
  rig.sniffers["a"].linked = rig.sniffers["b"].linked = false;
  rig.run_until(1000);
  rig.sniffers["a"].linked = true;
  rig.run_until(1015);
  rig.sniffers["b"].linked = true;
  rig.run_until(1100);
  EXPECT_EQ(row(rig.results, 840).status, Status::ok);
}

TEST_F(AdjoiningFaults, NoPseudonymOutlivesTheLongestBacklog) {
  const auto holds_a_pseudonym = [this] {
    std::stringstream state;
    rig.site.save(state);
    const std::uint64_t id = (1U << 20U) + 7;
    return state.str().find(std::string(reinterpret_cast<const char*>(&id), sizeof id)) != std::string::npos;
  };
  rig.sniffers["a"].powered = rig.sniffers["b"].powered = false;
  rig.run_until(600);
  EXPECT_TRUE(holds_a_pseudonym());
  rig.site.tick(at(600) + 24h + 154min);
  EXPECT_FALSE(holds_a_pseudonym());
}

}  // namespace
}  // namespace ratecount::test
