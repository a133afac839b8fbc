#include "../../examples/09_heat_control/HeatedRod.hpp"
#include "Functors.hpp"

namespace TimeSchur::Testing {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;

const Values rodControls{0.5, 2, -1, 3};

Deck withAllTerms(const Deck& deck) {
  return deck.with("Response/Integrand", 0)
      .with("Response/Final", 0)
      .with("Response/At Times", 0)
      .with("Response/Times", Teuchos::Array<double>(Values{0.5, 0.13}));
}

TEST(Evaluator, HasExactGradients) {
  const SpaceTimeComm comm = split();
  const auto rod = Teuchos::rcp(new HeatedRod(comm.space(), 12, 4));
  const Values start(rod->rows(), 0.25);
  for (const char* stepper : {"Backward Euler", "BDF2", "SDIRK 2 Stage 2nd order", "Radau IIA"}) {
    SCOPED_TRACE(stepper);
    const Deck deck = withAllTerms(steps(12, 1).stepper(stepper));
    Response response(comm, rod, deck.with("Sensitivity/Method", "Adjoint").list);
    const ResponseResult adjoint = response.gradient(rodControls, start);
    const ResponseResult forward =
        Response(comm, rod, deck.with("Sensitivity/Method", "Forward").list)
            .gradient(rodControls, start);
    ASSERT_TRUE(adjoint.solve.converged) << adjoint.solve.message;
    EXPECT_LT(normwiseDistance(forward.gradient, adjoint.gradient), 1e-10);
    // The response is quadratic, so wide central differences are exact.
    Values slopes;
    for (std::size_t j = 0; j < rodControls.size(); ++j) {
      Values up = rodControls, down = rodControls;
      ++up[j], --down[j];
      slopes.push_back((response.value(up, start).value - response.value(down, start).value) / 2);
    }
    EXPECT_LT(normwiseDistance(adjoint.gradient, slopes), 1e-8);
    double own = 0, sum = 0;
    for (const double slope : adjoint.initialStateGradient) own += slope;
    Teuchos::reduceAll(*comm.space(), Teuchos::REDUCE_SUM, 1, &own, &sum);
    EXPECT_NEAR(sum,
                (response.value(rodControls, Values(start.size(), 1.25)).value -
                 response.value(rodControls, Values(start.size(), -0.75)).value) /
                    2,
                1e-8);
  }
}

TEST(Evaluator, HasTheHessianOfAQuadraticResponseAsItsGaussNewtonProduct) {
  const SpaceTimeComm comm = split();
  const auto rod = Teuchos::rcp(new HeatedRod(comm.space(), 12, 4));
  const Values start(rod->rows(), 0.25), zero(4, 0.0);
  // With the trapezoidal rule as the stepper, the product sums the integrand as the response does.
  Response response(comm, rod, withAllTerms(steps(12, 1).stepper("Trapezoidal Method")).list);
  Values change = response.gradient(rodControls, start).gradient;
  const Values atZero = response.gradient(zero, start).gradient;
  for (std::size_t j = 0; j < change.size(); ++j) change.at(j) -= atZero.at(j);
  EXPECT_LT(normwiseDistance(response.gaussNewtonProduct(zero, start, rodControls), change), 1e-7);
}

class LackingRod : public HeatedRod {
 public:
  LackingRod(const SpaceTimeComm& comm, bool hasDfDp)
      : HeatedRod(comm.space(), 12, 4), hasDfDp_(hasDfDp) {}

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs = HeatedRod::createOutArgsImpl();
    if (hasDfDp_) outputs.setSupports(Arguments::OUT_ARG_DgDx, 0, {});
    if (!hasDfDp_) outputs.setSupports(Arguments::OUT_ARG_DfDp, 0, {});
    return outputs;
  }

  bool hasDfDp_;
};

TEST(Evaluator, IsToldWhatItLacks) {
  const SpaceTimeComm comm = split();
  const auto refusalOf = [&](const Teuchos::RCP<HeatedRod>& rod, const Deck& deck) {
    return refusal([&] { const Response response(comm, rod, deck.list); });
  };
  const Deck deck = steps(4, 1);
  const auto whole = Teuchos::rcp(new HeatedRod(comm.space(), 12, 4));
  EXPECT_TRUE(has(refusalOf(Teuchos::rcp(new LackingRod(comm, false)), deck), "DfDp(0)"));
  EXPECT_TRUE(has(refusalOf(Teuchos::rcp(new LackingRod(comm, true)), deck), "DgDx(0)"));
  EXPECT_TRUE(has(refusalOf(whole, deck.with("Response/Final", 1)), "g(1)"));
  EXPECT_TRUE(has(refusalOf(whole, deck.with("Sensitivity/Parameter Index", 1)), "p(1)"));
}

TEST(ResponseModel, GivesGAndDgDpInBothForms) {
  Response response = predation(steps(60, 1));
  const auto model = makeResponseModel(response, predationParameters, predationStart);
  const ResponseResult expected = response.gradient(predationParameters, predationStart);
  EXPECT_EQ((*model->get_p_names(0))[4], "price");
  const auto p = model->get_p_space(0), g = model->get_g_space(0);
  for (const bool isRow : {true, false}) {
    const auto value = Thyra::createMember(g);
    const auto slopes = isRow ? Thyra::createMembers(g, p) : Thyra::createMembers(p, g);
    Arguments::OutArgs<double> outputs = model->createOutArgs();
    outputs.set_g(0, value);
    outputs.set_DgDp(
        0, 0,
        {slopes, isRow ? Arguments::DERIV_MV_JACOBIAN_FORM : Arguments::DERIV_MV_GRADIENT_FORM});
    model->evalModel(model->getNominalValues(), outputs);
    EXPECT_NEAR(Thyra::ConstDetachedVectorView<double>(value)[0] / expected.value, 1, 1e-10);
    const Thyra::ConstDetachedMultiVectorView<double> view(*slopes);
    for (int j = 0; j < p->dim(); ++j)
      EXPECT_NEAR((isRow ? view(0, j) : view(j, 0)) / expected.gradient[j], 1, 1e-9);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
