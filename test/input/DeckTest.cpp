#include <unistd.h>

#include <Teuchos_DefaultComm.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "InputTesting.hpp"
#include "TimeSchur_Deck.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "decks/TimeSchur_YamlWriter.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Details {
namespace {

std::string xml(const std::string& body) {
  return "<ParameterList name='Any'>\n" + body + "\n</ParameterList>\n";
}

std::string parameter(const std::string& name, const std::string& type, const std::string& value) {
  return "<Parameter name='" + name + "' type='" + type + "' value='" + value + "'/>";
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

/// Latin-1 text in an encoding of `width` bytes a character.
std::string widened(const std::string& text, int width, bool bigEndian) {
  const std::string zeros(width - 1, '\0');
  std::string bytes;
  for (const char c : text) bytes += bigEndian ? zeros + c : c + zeros;
  return bytes;
}

/// Only rank 0 has the file, so each test also shows that results and errors reach every rank.
class Deck : public testing::Test {
 protected:
  ~Deck() override { std::filesystem::remove_all(path_); }

  ParameterList read() const { return readDeck(path_, *comm_); }

  ParameterList read(const std::string& bytes) const {
    if (comm_->getRank() == 0) std::ofstream(path_, std::ios::binary) << bytes;
    return read();
  }

  ParameterList readValid(const std::string& bytes) const {
    return validated(read(bytes), sampleValidList());
  }

  testing::AssertionResult isRefused(const std::string& bytes, Texts words) const {
    words.push_back(path_);
    return refuses([&] { read(bytes); }, words);
  }

  Teuchos::RCP<const Teuchos::Comm<int>> comm_ = Teuchos::DefaultComm<int>::getComm();
  std::string path_ = testing::TempDir() + "timeschur-deck-" + std::to_string(getpid());
};

TEST_F(Deck, TakesNoBreakSpacesInYamlAsLayout) {
  const ParameterList deck = read("Time:\n\u00A0\u00A0Steps:\u00A07\nName: a\u00A0b\n");
  EXPECT_EQ(deck.sublist("Time").get<int>("Steps"), 7);
  EXPECT_EQ(deck.get<std::string>("Name"), "a\u00A0b");
}

TEST_F(Deck, ReadsBackFromItsYamlText) {
  ParameterList deck;
  deck.sublist("Empty");
  deck.sublist("a: #b").set("Text", "\"1\"\\\n\t\u03B8").set("Digits", "12").set("Flag", true);
  deck.set("Whole", 1.0).set("Third", 1.0 / 3).set("Int", -4).set("Long", 1LL << 60);
  deck.set("Reals", Teuchos::Array<double>(Reals{1, 0.005, 1e300}));
  deck.set("Names", Teuchos::Array<std::string>(Texts{"1", "a, b"}));
  const ParameterList again = read(yamlText(deck));
  EXPECT_TRUE(Teuchos::haveSameValues(deck, again)) << yamlText(again);
  EXPECT_EQ(keysOf(again), keysOf(deck));
}

TEST_F(Deck, XmlValuesHaveTheirDeclaredTypes) {
  const ParameterList deck =
      read(xml(parameter("i", "int", "1e6") + parameter("big", "int", "3000000000") +
               parameter("l", "long long", "2") + parameter("d", "double", "3,5") +
               parameter("b", "bool", "True") + parameter("s", "string", "12") +
               parameter("a", "Array(int)", "{1, 1e2}") + parameter("w", "Array(string)", "{x}")));
  EXPECT_EQ(deck.get<int>("i"), 1000000);
  EXPECT_EQ(deck.get<long long>("big"), 3000000000);
  EXPECT_EQ(deck.get<long long>("l"), 2);
  EXPECT_EQ(deck.get<double>("d"), 3.5);
  EXPECT_TRUE(deck.get<bool>("b"));
  EXPECT_EQ(deck.get<std::string>("s"), "12");
  EXPECT_EQ(arrayIn<int>(deck, "a"), (std::vector<int>{1, 100}));
  EXPECT_EQ(arrayIn<std::string>(deck, "w"), Texts{"x"});
}

TEST_F(Deck, XmlMayHaveAPrologCommentsAndReferences) {
  const ParameterList deck =
      read("<?xml version='1.0'?><?editor x?><!DOCTYPE ParameterList>\n<!-- a -- <b> -->" +
           xml(parameter("s", "string", "a &lt; b &amp;&#x3C;&#233;&#x3b1; > c")));
  EXPECT_EQ(deck.get<std::string>("s"), "a < b &<\u00E9\u03B1 > c");
}

TEST_F(Deck, WhatTeuchosWritesIsReadBack) {
  const ParameterList used = readValid("Time: {Steps: 5, Ratios: [2, 3]}\nProblem: {Variables: x}");
  std::ostringstream written;
  Teuchos::writeParameterListToXmlOStream(used, written);
  EXPECT_TRUE(Teuchos::haveSameValues(readValid(written.str()), used));
}

TEST_F(Deck, XmlMistakesAreNamed) {
  const std::string good = parameter("k", "int", "1");
  const std::string bad = parameter("k", "double", "0.2x");
  EXPECT_TRUE(isRefused(xml("<ParameterList name='L'>" + bad + "</ParameterList>"), {"L/k", "2x"}));
  EXPECT_TRUE(isRefused(xml(good + good), {"k: duplicate"}));
  EXPECT_TRUE(isRefused(xml(parameter("k", "duoble", "1")), {"mean \"double\""}));
  EXPECT_TRUE(isRefused(xml(good.substr(1)), {"line 2", "stray text"}));
  EXPECT_TRUE(isRefused(xml(parameter("k", "string", "t < 1")), {"line 2", "&lt;"}));
  EXPECT_TRUE(isRefused(xml("<Parameter name=k/>"), {"line 2", "quoted"}));
  EXPECT_TRUE(isRefused(xml("<Parameter name='k'/>"), {"k: has no value"}));
  EXPECT_TRUE(isRefused("<html/>", {"<ParameterList>"}));
}

TEST_F(Deck, WhatIsNotWellFormedXmlIsRefusedWithItsLine) {
  for (const char* value :
       {"&deg;", "a && b", "&amp", "&#0;", "&#;", "&#xD800;", "&#x110000;", "&#4294967361;"})
    EXPECT_TRUE(isRefused(xml(parameter("k", "string", value)), {"line 2", "entity"})) << value;
  EXPECT_TRUE(isRefused(xml("<Parameter name='k' value='1' value='2'/>"),
                        {"line 2", "duplicate attribute \"value\""}));
  EXPECT_TRUE(isRefused(xml("<Parameter name='k' value='1/>\n<Parameter name='l'/>"),
                        {"line 3", "close the quote"}));
  EXPECT_TRUE(isRefused(xml("<![CDATA[1]]>"), {"line 2", "stray text"}));
  EXPECT_TRUE(isRefused(xml("</Parameter>"), {"line 2", "mismatch"}));
  EXPECT_TRUE(isRefused(xml("") + "x", {"line 4", "stray text \"x\""}));
  EXPECT_TRUE(isRefused(xml("") + xml(""), {"line 4", "second root"}));
  EXPECT_TRUE(isRefused("<!DOCTYPE a [<!ENTITY e '1'>]>" + xml(""), {"line 1", "DOCTYPE"}));
  for (const char* end :
       {" ", "<", "<Parameter", "<Parameter name", "<Parameter name='k", "<!-- a"})
    EXPECT_TRUE(isRefused(std::string("<ParameterList>\n") + end, {"line 2", "cut short"})) << end;
}

TEST_F(Deck, XmlMayBeLaidOutFreely) {
  const ParameterList deck =
      read("\n<!----- a ----->\n<?xml version='1.0'?>" +
           xml("\u00A0<Parameter name = 's' type='string' value='a\n\tb'>\u00A0</Parameter >" +
               parameter("e", "string", "") + "<!-- b -->"));
  EXPECT_EQ(keysOf(deck), (Texts{"s", "e"}));
  EXPECT_EQ(deck.get<std::string>("s"), "a\n\tb");
  EXPECT_EQ(deck.get<std::string>("e"), "");
}

TEST_F(Deck, EveryTruncationOfAnXmlDeckIsRefused) {
  const std::string whole = "<?xml?><!-- c -->" + xml(parameter("k", "string", "&#65;&amp;"));
  EXPECT_NO_THROW(read(whole));
  for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
    EXPECT_TRUE(isRefused(whole.substr(0, size), {path_})) << size;
  }
}

TEST_F(Deck, EncodingsAndLineEndsDoNotMatter) {
  for (const std::string& latin1 :
       {xml(parameter("s", "string", "\xE9")), std::string("# note\r\ns: \xE9\r\n")}) {
    std::string utf8 = latin1;
    utf8.replace(utf8.find('\xE9'), 1, "\u00E9");
    for (const std::string& bytes :
         {latin1, utf8, "\xEF\xBB\xBF" + utf8, "\xFF\xFE" + widened(latin1, 2, false),
          "\xFE\xFF" + widened(latin1, 2, true), widened(latin1, 2, false),
          widened(latin1, 4, false), widened(latin1, 4, true)}) {
      EXPECT_EQ(read(bytes).get<std::string>("s"), "\u00E9");
    }
  }
  EXPECT_EQ(
      read("<?xml version='1.0' encoding='ISO-8859-7'?>" + xml(parameter("s", "string", "\xE1")))
          .get<std::string>("s"),
      "\u03B1");
}

TEST_F(Deck, AnXmlDeclarationYieldsToTheBytes) {
  const auto declared = [](const std::string& encoding, const std::string& value) {
    return "<?xml version='1.0' encoding='" + encoding + "'?>" +
           xml(parameter("s", "string", value));
  };
  for (const std::string& bytes :
       {declared("ISO-8859-1", "\u20AC"), declared("UTF-16", "\u20AC"), declared("UTF-8", "\x80"),
        declared("ISO-8859-16", "\xA4"), "\xEF\xBB\xBF" + declared("ISO-8859-15", "\xA4")})
    EXPECT_EQ(read(bytes).get<std::string>("s"), "\u20AC") << bytes;
  EXPECT_TRUE(isRefused(declared("Klingon", "\x80"), {"\"Klingon\"", "UTF-8"}));
}

TEST_F(Deck, YamlScalarsHaveTheirNaturalTypes) {
  const ParameterList deck = read(
      "i: 3\nbig: 3000000000\nd: 1e-8\nb: true\nq: '3'\nf: !!float 1\n"
      "ints: [1, 2]\nreals:\n  - 1\n  - 0,5\nbraced: {1.5, 1.5}\nwords: [y, no, on, 1e3.csv]\n");
  EXPECT_EQ(deck.get<int>("i"), 3);
  EXPECT_EQ(deck.get<long long>("big"), 3000000000);
  EXPECT_EQ(deck.get<double>("d"), 1e-8);
  EXPECT_TRUE(deck.get<bool>("b"));
  EXPECT_EQ(deck.get<std::string>("q"), "3");
  EXPECT_EQ(deck.get<double>("f"), 1);
  EXPECT_EQ(arrayIn<int>(deck, "ints"), (std::vector<int>{1, 2}));
  EXPECT_EQ(arrayIn<double>(deck, "reals"), (Reals{1, 0.5}));
  EXPECT_EQ(arrayIn<double>(deck, "braced"), (Reals{1.5, 1.5}));
  EXPECT_EQ(arrayIn<std::string>(deck, "words"), (Texts{"y", "no", "on", "1e3.csv"}));
}

TEST_F(Deck, YamlTextSurvivesExactly) {
  for (const std::string text :
       {"y", "no", "on", "null", "True", "1e3.csv", "1.10", "007", "2d1"}) {
    EXPECT_EQ(readValid("Problem:\n  Load File: " + text)
                  .sublist("Problem")
                  .get<std::string>("Load File"),
              text);
  }
}

TEST_F(Deck, AValueSetAfterReadingForgetsItsSpelling) {
  ParameterList deck = read("Time: {Final Time: 1.50}");
  deck.sublist("Time").get<double>("Final Time") = 4;
  EXPECT_EQ(validated(deck, sampleValidList()).sublist("Time").get<double>("Final Time"), 4);
}

TEST_F(Deck, YamlNumbersWithTwoReadingsAreRefused) {
  for (const char* text :
       {"Time:\n  Steps: 10.000", "Time:\n  Final Time: 1,000", "Problem:\n  Initial State: 10,40",
        "Problem:\n  Initial State: [0,5, 1,5]"}) {
    EXPECT_TRUE(refuses([&] { readValid(text); }, {"ambiguous"})) << text;
  }
}

TEST_F(Deck, TheYamlRootKeyIsOptional) {
  for (const char* text :
       {"Time: {Steps: 5}", "My Run:\n  Time: {Steps: 5}\n  Solver:\n",
        "%YAML 1.1\n---\nANONYMOUS:\n  Time:\n    Steps: 5\n...\n", "{\"Time\": {\"Steps\": 5}}",
        "Solver: {NOX: {a: &n 5}}\nTime: {Steps: *n}"}) {
    EXPECT_EQ(readValid(text).sublist("Time").get<long long>("Steps"), 5) << text;
  }
}

TEST_F(Deck, YamlMistakesAreNamed) {
  EXPECT_TRUE(isRefused("L:\n  k: 1\n  k: 2\n", {"line 3", "L/k: duplicate"}));
  EXPECT_TRUE(isRefused("a: 1\nb: t > 1 ? 2 : 3\n", {"line 2", "quote"}));
  EXPECT_TRUE(isRefused("a: [1, 2", {"invalid YAML"}));
  EXPECT_TRUE(isRefused("a: [1, [2]]", {"a: a list holds only"}));
  EXPECT_TRUE(isRefused("a: 1\n---\na: 2\n", {"second document"}));
  EXPECT_TRUE(isRefused("a: &a [*a]", {"anchor"}));
  EXPECT_TRUE(isRefused("1,2,3", {"not a deck"}));
  EXPECT_TRUE(refuses([&] { readValid("Time: {Steps: , Ratios: 2}"); }, {"Steps: has no value"}));
}

TEST_F(Deck, UnusableFilesAreNamed) {
  EXPECT_TRUE(refuses([&] { read(); }, {path_, "No such file"}));
  for (const char* text : {"", " \n", "\xEF\xBB\xBF", "# only\n", "<!-- only -->"}) {
    EXPECT_TRUE(isRefused(text, {"empty"})) << text;
  }
  EXPECT_TRUE(isRefused("PK\x03\x04", {"not text"}));
  std::filesystem::remove(path_);
  std::filesystem::create_directory(path_);
  EXPECT_TRUE(refuses([&] { read(); }, {path_, "directory"}));
}

TEST_F(Deck, LimitsAreEnforced) {
  EXPECT_TRUE(isRefused(repeated("<ParameterList name='a'>", 100000), {"nested more than 32"}));
  EXPECT_TRUE(isRefused("a: " + repeated("[", 100000), {"nested more than 32"}));
  std::string doubling = "a0: &a0 {x: 1}\n";
  for (int i = 1; i < 30; ++i) {
    const std::string name = 'a' + std::to_string(i), last = "*a" + std::to_string(i - 1);
    doubling.append(name).append(": &").append(name);
    doubling.append(" {l: ").append(last).append(", r: ").append(last).append("}\n");
  }
  EXPECT_TRUE(isRefused(doubling, {"aliases"}));
  if (comm_->getRank() == 0)
    std::filesystem::resize_file(path_, Details::DeckLimits::fileBytes + 1);
  EXPECT_TRUE(refuses([&] { read(); }, {"64 MiB"}));
}

}  // namespace
}  // namespace TimeSchur::Details
