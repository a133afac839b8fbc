#include "problems/sparse/TimeSchur_MatrixMarket.hpp"

#include <MatrixMarket_Tpetra.hpp>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

#include "input/TimeSchur_ListBuilder.hpp"
#include "problems/TimeSchur_EventsAndOutputs.hpp"
#include "problems/sparse/TimeSchur_MatrixMarketText.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_TrilinosVersions.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::text;
using Matrix = Tpetra::CrsMatrix<double>;
using Reader = Tpetra::MatrixMarket::Reader<Matrix>;

std::string contentsOf(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path))
    throw InvalidInput(text("it cannot be read: ", std::strerror(file ? EISDIR : errno)));
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

/// The first rank of each group in space reads a file, and Tpetra spreads it over the group.
class Files {
 public:
  Files(const ProblemSource& source, const SpaceTimeComm& comms)
      : source_(source), comms_(comms), comm_(comms.time(), comms.space()) {}

  Teuchos::RCP<const Matrix> matrix(const std::string& key) {
    if (source_.pathOf(key).empty()) return Teuchos::null;
    std::istringstream stream(checked(key, matrixText, true));
    Teuchos::RCP<const Matrix> result = Reader::readSparse(stream, comms_.space());
    map_ = result->getDomainMap();
    return result;
  }

  Teuchos::RCP<const Tpetra::Vector<double>> vector(const std::string& key) {
    if (source_.pathOf(key).empty()) return Teuchos::null;
    std::istringstream stream(checked(
        key, [&](const std::string& contents) { return vectorText(contents, size_); }, false));
    return Reader::readDense(stream, comms_.space(), map_)->getVector(0);
  }

  const Details::Communicator& comm() const { return comm_; }

 private:
  std::string checked(const std::string& key,
                      const std::function<MatrixMarketText(const std::string&)>& parse,
                      bool isSquare) {
    const std::string path = source_.pathOf(key);
    MatrixMarketText file;
    const std::string error = comm_.firstMessage(Details::messageOf([&] {
      if (comm_.rankInSpace() > 0) return;
      file = parse(contentsOf(path));
      if (isSquare && file.rows != file.columns)
        throw InvalidInput(text("it is ", file.rows, " x ", file.columns, ", not square"));
      if (size_ == 0) size_ = file.rows;
      if (file.rows != size_) {
        throw InvalidInput(text("it has ", file.rows, " rows, but the stiffness matrix \"",
                                source_.pathOf("Stiffness File"), "\" has ", size_));
      }
    }));
    if (!error.empty()) throw InvalidInput(text("Problem/", key, ": \"", path, "\": ", error));
    return file.text;
  }

  const ProblemSource& source_;
  const SpaceTimeComm& comms_;
  Details::Communicator comm_;
  Index size_ = 0;
  Teuchos::RCP<const Tpetra::Map<>> map_;
};

std::function<double(double)> loadFactorOf(const ProblemSource& source, Formulas& formulas) {
  const auto& expression = source.problem().get<std::string>("Load Factor");
  if (expression.empty()) return nullptr;
  if (source.pathOf("Load File").empty())
    throw InvalidInput("Problem/Load Factor: there is no \"Load File\" for it to scale");
  const Expressions::NodeId factor = formulas.parse("Problem/Load Factor", expression);
  if (formulas.graph()[factor].dependence != Expressions::Dependence::None)
    throw InvalidInput("Problem/Load Factor: depends on the state; give an expression in t");
  formulas.stepToSwitchesOf({factor});
  return [function =
              Expressions::HostFunction(formulas.graph(), {factor}, 0, formulas.inputs().tables())](
             double t) { return function(t, nullptr); };
}

std::vector<double> ownInitialState(const ProblemSource& source, Files& files,
                                    const Tpetra::Map<>& map) {
  const auto& listed = source.problem().get<Teuchos::Array<double>>("Initial State");
  Teuchos::RCP<const Tpetra::Vector<double>> state = files.vector("Initial State File");
  if (!listed.empty() && !state.is_null())
    throw InvalidInput("Problem/Initial State: there is an \"Initial State File\" too; remove one");
  if (!listed.empty() && static_cast<std::size_t>(listed.size()) != map.getGlobalNumElements()) {
    throw InvalidInput(text("Problem/Initial State: has ", listed.size(),
                            " values, but the stiffness matrix has ", map.getGlobalNumElements(),
                            " rows"));
  }
  std::vector<double> own(Details::localCount(map), 0.0);
  if (!state.is_null()) std::copy_n(state->getData().get(), own.size(), own.data());
  for (int i = 0; !listed.empty() && i < static_cast<int>(own.size()); ++i)
    own[i] = listed[map.getGlobalElement(i)];
  return own;
}

}  // namespace

void defineMatrixMarket(Details::ListBuilder problem) {
  problem.text("Stiffness File", "", "Matrix Market: the K of M u' + K u = s(t) b.");
  problem.text("Mass File", "", "Matrix Market: M; the identity if empty.");
  problem.text("Initial State File", "",
               "Matrix Market: the state at the initial time; zero if neither this nor Initial "
               "State is given.");
  problem.text("Load File", "", "Matrix Market: b; zero if empty.");
  problem.text("Load Factor", "",
               "Matrix Market: s, an expression in t, the Parameters and the Inputs; 1 if empty.");
}

Problem readMatrixMarket(const ProblemSource& source) {
  if (source.pathOf("Stiffness File").empty())
    throw InvalidInput("Problem/Stiffness File: is not set; give a Matrix Market file");
  const auto ranksInSpace =
      Details::optionalNumber<long long>(source.deck.sublist("Hierarchy"), "Ranks in Space");
  const SpaceTimeComm comms(source.comm, static_cast<int>(ranksInSpace.value_or(1)));
  Files files(source, comms);
  LinearEquations equations{files.matrix("Stiffness File"), files.matrix("Mass File"),
                            files.vector("Load File"), nullptr};

  Problem problem;
  problem.name = "Matrix Market";
  problem.ownInitialState = ownInitialState(source, files, *equations.stiffness->getDomainMap());
  problem.joinInSpace = [comm = files.comm()](const std::vector<double>& own) {
    return comm.joinInSpace(own.data(), static_cast<int>(own.size()));
  };
  problem.initialState = problem.joinInSpace(*problem.ownInitialState);
  for (std::size_t i = 1; i <= problem.initialState.size(); ++i)
    problem.variables.push_back("u" + std::to_string(i));
  if (comms.space()->getSize() > 1 && source.problem().sublist("Events").numParams() > 0)
    throw InvalidInput(
        "Problem/Events: they need the whole state; remove \"Hierarchy/Ranks in Space\"");
  const bool namesState = hasEventsOrOutputs(source.problem());
  problem.formulas = std::make_shared<Formulas>(
      source, namesState ? problem.variables : std::vector<std::string>(),
      parametersOf(source.problem()));
  equations.loadFactor = loadFactorOf(source, *problem.formulas);
  readEventsAndOutputs(source.problem(), *problem.formulas, problem);
  problem.makeSparseSolver = [comms, model = makeLinearModel(std::move(equations))](
                                 const Teuchos::ParameterList& parameters) {
    return std::make_unique<SpaceTimeSolver>(comms, model, parameters);
  };
  return problem;
}

}  // namespace TimeSchur::Driver
