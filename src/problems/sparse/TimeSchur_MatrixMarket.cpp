#include "problems/sparse/TimeSchur_MatrixMarket.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>

#include "TimeSchur_SpaceTimeSolver.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "matrices/TimeSchur_MatrixFile.hpp"
#include "problems/TimeSchur_EventsAndOutputs.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_TrilinosVersions.hpp"
#include "text/TimeSchur_SharedFile.hpp"
#include "text/TimeSchur_Text.hpp"
#include "thyra/TimeSchur_LinearSource.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::MatrixFile;
using Details::SparseMatrix;
using Details::text;
using Details::Triplet;
using Expressions::NodeId;
using Matrix = Tpetra::CrsMatrix<double>;
using Ordinal = Tpetra::Map<>::global_ordinal_type;

/// The files of a deck. One rank reads each, and all get its entries. The first sets the size.
class Files {
 public:
  enum class Shape { Square, Column, Columns, Rows };

  Files(const ProblemSource& source, std::vector<std::string>& warnings)
      : source_(source), warnings_(warnings) {}

  int size() const { return size_; }

  /// Nothing if the key is not set. One row serves as one column, and the reverse.
  std::optional<MatrixFile> read(const std::string& key, Shape shape) {
    const std::string path = source_.pathOf(key);
    if (path.empty()) return std::nullopt;
    const std::string place = text("Problem/", key, ": \"", path, '"');
    MatrixFile file;
    Details::locatedAt(place, [&] {
      Details::onRankZero(*source_.comm,
                          [&] { file = fitted(Details::readMatrixFile(path), shape); });
    });
    int facts[] = {file.rows, file.columns, file.endsInsideLine ? 1 : 0};
    Details::broadcastBytes(*source_.comm, facts, sizeof facts);
    Details::broadcast(*source_.comm, file.entries);
    file.rows = facts[0];
    file.columns = facts[1];
    if (facts[2] != 0)
      warnings_.push_back(place + " ends inside its last line, so it may have been cut short.");
    if (size_ == 0) {
      size_ = file.rows;
      first_ = text(key == "System File" ? "the system" : "the stiffness", " matrix \"", path, '"');
    }
    return file;
  }

 private:
  MatrixFile fitted(MatrixFile file, Shape shape) const {
    const std::string is = text("it is ", file.rows, " x ", file.columns);
    if (shape == Shape::Square && file.rows != file.columns)
      throw InvalidInput(is + ", not square");
    int &along = shape == Shape::Rows ? file.columns : file.rows,
        &across = shape == Shape::Rows ? file.rows : file.columns;
    if (shape != Shape::Square && along == 1 && size_ > 1) {
      std::swap(along, across);
      for (Triplet& entry : file.entries) std::swap(entry.row, entry.column);
    }
    if (shape == Shape::Column && across > 1) throw InvalidInput(is + ", not a vector");
    if (size_ > 0 && along != size_) {
      throw InvalidInput(text("it has ", along, shape == Shape::Rows ? " columns" : " rows",
                              ", but ", first_, " has ", size_,
                              across == size_ ? "; it may need transposing" : ""));
    }
    return file;
  }

  const ProblemSource& source_;
  std::vector<std::string>& warnings_;
  int size_ = 0;
  std::string first_;
};

/// With local numbers for the rows.
std::vector<Triplet> ownRowsOf(const MatrixFile& file, const Tpetra::Map<>& map) {
  std::vector<Triplet> own;
  for (const Triplet& entry : file.entries) {
    if (const int row = map.getLocalElement(entry.row); row >= 0)
      own.push_back({row, entry.column, entry.value});
  }
  return own;
}

Teuchos::RCP<const Matrix> distributed(const MatrixFile& file, double factor,
                                       const Teuchos::RCP<const Tpetra::Map<>>& map) {
  SparseMatrix own = SparseMatrix::fromTriplets(Details::localCount(*map), ownRowsOf(file, *map));
  for (double& value : own.values) value *= factor;
  const std::vector<int>& offsets = own.pattern->offsets;
  const std::vector<Ordinal> columns(own.pattern->indices.begin(), own.pattern->indices.end());
  Teuchos::Array<std::size_t> lengths(own.rows());
  for (int i = 0; i < own.rows(); ++i) lengths[i] = offsets[i + 1] - offsets[i];
  const auto matrix = Teuchos::rcp(new Matrix(map, lengths().getConst()));
  for (int i = 0; i < own.rows(); ++i) {
    if (lengths[i] == 0) continue;
    matrix->insertGlobalValues(map->getGlobalElement(i), offsets[i + 1] - offsets[i],
                               &own.values[offsets[i]], &columns[offsets[i]]);
  }
  matrix->fillComplete();
  return matrix;
}

/// One expression, or several in braces. Commas within parentheses belong to a function.
std::vector<std::string> expressionsIn(const std::string& list) {
  if (list.empty()) return {};
  if (list.front() != '{' || list.back() != '}') return {list};
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char c : list.substr(1, list.size() - 2)) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c == ',' && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  return items;
}

Details::Loads loadsOf(const ProblemSource& source, const std::optional<MatrixFile>& file,
                       const Tpetra::Map<>& map, Formulas& formulas) {
  const std::string key = "Problem/Load Factor";
  auto expressions = expressionsIn(source.problem().get<std::string>("Load Factor"));
  if (!file && !expressions.empty())
    throw InvalidInput(key + ": there is no \"Load File\" for it to scale");
  if (!file) return {};
  if (expressions.empty()) expressions.assign(file->columns, "1");
  if (static_cast<int>(expressions.size()) != file->columns) {
    throw InvalidInput(text(key, ": the number of expressions is ", expressions.size(),
                            ", and that of the columns of \"", source.pathOf("Load File"), "\" is ",
                            file->columns, "; give a list with one for each, such as {sin(t), 0}"));
  }
  std::vector<NodeId> factors;
  for (const std::string& expression : expressions) {
    const std::string place = file->columns > 1 ? text(key, ": item ", factors.size() + 1) : key;
    factors.push_back(formulas.parse(place, std::string(Details::trimmed(expression))));
    if (formulas.graph()[factors.back()].dependence != Expressions::Dependence::None)
      throw InvalidInput(place + ": depends on the state; give an expression in t");
  }
  formulas.stepToSwitchesOf(factors);
  std::vector<Triplet> own = ownRowsOf(*file, map);
  for (Triplet& entry : own) std::swap(entry.row, entry.column);
  return {SparseMatrix::fromTriplets(file->columns, own),
          [function =
               Expressions::HostFunction(formulas.graph(), factors, 0, formulas.inputs().tables())](
              double t, double* s) { function(t, nullptr, s); }};
}

std::vector<double> initialStateOf(const ProblemSource& source, Files& files) {
  const auto& listed = source.problem().get<Teuchos::Array<double>>("Initial State");
  const std::optional<MatrixFile> file = files.read("Initial State File", Files::Shape::Column);
  if (!listed.empty() && file)
    throw InvalidInput("Problem/Initial State: there is an \"Initial State File\" too; remove one");
  if (!listed.empty() && listed.size() != files.size()) {
    throw InvalidInput(text("Problem/Initial State: has ", listed.size(),
                            " values, but the matrix has ", files.size(), " rows"));
  }
  std::vector<double> state = listed.toVector();
  state.resize(files.size(), 0.0);
  if (!file) return state;
  for (const Triplet& entry : file->entries) state[entry.row] += entry.value;
  return state;
}

/// y = C u, as outputs that take the place of the state, and as names for the expressions.
void observe(const MatrixFile& file, bool namesState, Problem& problem) {
  const SparseMatrix matrix = SparseMatrix::fromTriplets(file.rows, file.entries);
  problem.writesState = false;
  problem.evaluateOutputs = [matrix](double /*t*/, const double* u, double* y) {
    multiply(1, matrix, u, 0, y, 1);
  };
  Expressions::Graph& graph = problem.formulas->graph();
  for (int row = 0; row < file.rows; ++row) {
    const std::string& name = problem.outputNames.emplace_back(text('y', row + 1));
    if (!namesState) continue;
    NodeId sum = graph.constant(0);
    for (int k = matrix.pattern->offsets[row]; k < matrix.pattern->offsets[row + 1]; ++k) {
      sum = graph.add(sum, graph.multiply(graph.constant(matrix.values[k]),
                                          graph.variable(matrix.pattern->indices[k])));
    }
    Details::locatedAt("Problem/Observation File",
                       [&] { problem.formulas->declare(name, "an observation", sum); });
  }
}

}  // namespace

void defineMatrixMarket(Details::ListBuilder problem) {
  problem.text("Stiffness File", "", "Matrix Market: the K of M u' + K u = B s(t).");
  problem.text("System File", "",
               "Matrix Market: the A of M u' = A u + B s(t), in place of the Stiffness File.");
  problem.text("Mass File", "", "Matrix Market: M; the identity if empty.");
  problem.text("Initial State File", "",
               "Matrix Market: the state at the initial time; zero if neither this nor Initial "
               "State is given.");
  problem.text("Load File", "", "Matrix Market: B, with a column for each input; zero if empty.");
  problem.textOrList("Load Factor",
                     "Matrix Market: s, an expression in t, the Parameters and the Inputs, or a "
                     "list with one for each column of B; 1 if empty.");
  problem.text("Observation File", "",
               "Matrix Market: the C of y = C u. The trajectory and the plot then have y1, y2 and "
               "so on in place of the state.");
}

Problem readMatrixMarket(const ProblemSource& source) {
  const bool isSystem = !source.pathOf("System File").empty();
  if (isSystem == !source.pathOf("Stiffness File").empty()) {
    throw InvalidInput(
        isSystem ? "Problem/System File: there is a \"Stiffness File\" too; remove one"
                 : "Problem/Stiffness File: is not set; give a Matrix Market file as this or as "
                   "the \"System File\"");
  }
  const auto ranksInSpace =
      Details::optionalNumber<long long>(source.deck.sublist("Hierarchy"), "Ranks in Space");
  const SpaceTimeComm comms(source.comm, static_cast<int>(ranksInSpace.value_or(1)));

  Problem problem;
  problem.name = "Matrix Market";
  Files files(source, problem.warnings);
  const auto first = files.read(isSystem ? "System File" : "Stiffness File", Files::Shape::Square);
  const auto mass = files.read("Mass File", Files::Shape::Square);
  const auto load = files.read("Load File", Files::Shape::Columns);
  const auto observation = files.read("Observation File", Files::Shape::Rows);
  problem.initialState = initialStateOf(source, files);

  const auto map = Teuchos::rcp(new Tpetra::Map<>(files.size(), 0, comms.space()));
  LinearEquations equations{distributed(*first, isSystem ? -1 : 1, map)};
  if (mass) equations.mass = distributed(*mass, 1, map);
  problem.ownInitialState.emplace();
  for (int i = 0; i < Details::localCount(*map); ++i)
    problem.ownInitialState->push_back(problem.initialState[map->getGlobalElement(i)]);
  problem.joinInSpace =
      [comm = Details::Communicator(comms.time(), comms.space())](const std::vector<double>& own) {
        return comm.joinInSpace(own.data(), static_cast<int>(own.size()));
      };
  for (int i = 1; i <= files.size(); ++i) problem.variables.push_back('u' + std::to_string(i));

  if (comms.space()->getSize() > 1 && source.problem().sublist("Events").numParams() > 0)
    throw InvalidInput(
        "Problem/Events: they need the whole state; remove \"Hierarchy/Ranks in Space\"");
  const bool namesState = hasEventsOrOutputs(source.problem());
  problem.formulas = std::make_shared<Formulas>(
      source, namesState ? problem.variables : std::vector<std::string>(),
      parametersOf(source.problem()));
  if (observation) observe(*observation, namesState, problem);
  Details::Loads loads = loadsOf(source, load, *map, *problem.formulas);
  readEventsAndOutputs(source.problem(), *problem.formulas, problem);

  problem.sparse = {comms, makeLinearModel(std::move(equations), std::move(loads))};
  return problem;
}

}  // namespace TimeSchur::Driver
