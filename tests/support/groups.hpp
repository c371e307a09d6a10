#pragma once

// Tests reach across the groups, so they use all names without their namespace.

namespace ratecount {

namespace config {}
namespace counting {}
namespace history {}
namespace outputs {}
namespace service {}
namespace sniffer {}
namespace tools {}

using namespace config;
using namespace counting;
using namespace history;
using namespace outputs;
using namespace service;
using namespace sniffer;
using namespace tools;

}  // namespace ratecount
