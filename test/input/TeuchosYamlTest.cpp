// Our YAML against Teuchos's own reader.

#include <Teuchos_TwoDArray.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>

#include "InputTesting.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "decks/TimeSchur_YamlWriter.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Details {
namespace {

TEST(TeuchosYaml, AListThatIsHandedOnIsReadAsTeuchosReadsIt) {
  const std::string text = R"(ANONYMOUS:
  NOX:
    On: yes
    Off: No
    Word: "yes"
    Real: !!double 3
    Whole: !!int 4
    Flag: !!bool true
    Digits: !!string 12
    Reals: !!double [1, 2]
    Table: [[1, 2, 3], [4, 5, 6]]
    Mixed: [[1, 0.5], [0, 1]]
    Words: [[a, b], [c, d]]
)";
  ParameterList own = parseYamlDeck(text), theirs = *Teuchos::getParametersFromYamlString(text);
  EXPECT_EQ(own.sublist("NOX").get<std::string>("Digits"), "12");
  EXPECT_EQ(arrayIn<double>(own.sublist("NOX"), "Reals"), (Reals{1, 2}));
  EXPECT_EQ(own.sublist("NOX").get<double>("Real"), 3);
  // Teuchos 13 passes over these tags.
  for (const char* key : {"Digits", "Reals", "Real"}) {
    own.sublist("NOX").remove(key);
    theirs.sublist("NOX").remove(key);
  }
  EXPECT_TRUE(Teuchos::haveSameValues(own.sublist("NOX"), theirs.sublist("NOX"))) << own << theirs;
}

TEST(TeuchosYaml, ElsewhereNoIsAWordAndRowsAreAMatrix) {
  const ParameterList deck = parseYamlDeck("Gas: NO\nMass: [[1, 0.5], [0, 1]]\n");
  EXPECT_EQ(deck.get<std::string>("Gas"), "NO");
  EXPECT_EQ(textOf(deck.getEntry("Mass")), "1 0.5; 0 1");
  EXPECT_TRUE(refuses([] { parseYamlDeck("Mass: [[1, 0], [1]]\nB: 1\n"); }, {"one length"}));
  const Teuchos::ParameterEntry fromXml = typedEntry("TwoDArray(int)", "2x1:{3, 4}");
  EXPECT_EQ(textOf(fromXml), "3; 4");
  EXPECT_TRUE(refuses([] { typedEntry("TwoDArray(int)", "2x2:{3, 4}"); }, {"TwoDArray"}));
}

TEST(TeuchosYaml, TeuchosReadsWhatWeWrite) {
  ParameterList given;
  given.sublist("Problem").set("Load File", "run #2/b.mtx");
  given.sublist("Problem").sublist("Right-Hand Side").set("x", "-x\n  + 1").set("y", "\"a\" \\");
  given.sublist("Solver").sublist("NOX").set("Table", Teuchos::TwoDArray<double>(2, 3, 1.0));
  const ParameterList deck = validated(given, sampleValidList());
  const std::string text = yamlText(deck);
  for (const ParameterList& read :
       {*Teuchos::getParametersFromYamlString(text), parseYamlDeck(text)})
    EXPECT_EQ(yamlText(validated(read, sampleValidList())), text);
}

}  // namespace
}  // namespace TimeSchur::Details
