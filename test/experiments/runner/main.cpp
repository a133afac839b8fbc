// Answers the requests of a JSON file in another. run.py makes the requests.

#include <Tpetra_Core.hpp>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "Experiment.hpp"

namespace TimeSchur::Experiments {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Request, experiment, settings, options)

namespace {

void run(const char* requestFile, const char* recordFile) {
  const std::map<std::string, Record (*)(const Request&)> experiments{
      {"shape functions", shapeFunctions},   {"decomposition", decomposition},
      {"Newton iterates", newtonIterates},   {"subdomain iterates", subdomainIterates},
      {"slowest stepping", slowestStepping}, {"element times", elementTimes}};
  const std::vector<Request> requests = nlohmann::json::parse(std::ifstream(requestFile));
  nlohmann::json records;
  for (const Request& request : requests) {
    records.push_back(experiments.at(request.experiment)(request));
  }
  std::ofstream(recordFile) << records;
}

}  // namespace
}  // namespace TimeSchur::Experiments

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "Usage: timeschur_experiments REQUESTS.json RECORDS.json\n"
                 "test/experiments/run.py calls this program.\n";
    return 2;
  }
  const Tpetra::ScopeGuard scope(&argc, &argv);
  try {
    TimeSchur::Experiments::run(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
