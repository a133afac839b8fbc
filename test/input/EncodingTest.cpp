#include <gtest/gtest.h>

#include "Refuses.hpp"
#include "text/TimeSchur_Encoding.hpp"

namespace TimeSchur::Details {
namespace {

using namespace std::string_literals;

std::string wideBytes(const std::u16string& text, int width, bool bigEndian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (int i = 0; i < width; ++i)
      bytes += static_cast<char>(c >> 8 * (bigEndian ? width - 1 - i : i));
  }
  return bytes;
}

// ICU's or uchardet's best guess is wrong for each of these.
TEST(Encoding, ShortFilesAreNotTakenForAnotherCodePage) {
  for (const auto& [windows, utf8] : {std::pair{"t [\xB5s],x\n", "t [µs],x\n"},
                                      {"t,A [m\xB2]\n", "t,A [m²]\n"},
                                      {"t,a\xF1o\n", "t,año\n"},
                                      {"t,x \xB1 s\n", "t,x ± s\n"}}) {
    const std::string rows = "0,1.5\n1,2.5\n2,3.25\n";
    EXPECT_EQ(decodedText(windows + rows), utf8 + rows);
    EXPECT_EQ(decodedText(utf8 + rows), utf8 + rows);
  }
}

TEST(Encoding, TheEndOfALongFileCounts) {
  const std::string start(1 << 20, '1');
  EXPECT_TRUE(decodedText(start + "\xB0") == start + "°");
  EXPECT_TRUE(decodedText(start + "°") == start + "°");
}

TEST(Encoding, WideTextThatStartsInLatinNeedsNoMark) {
  for (const auto& [wide, utf8] : {std::pair{u"a: 1"s, "a: 1"},
                                   {u"0,1\n1,2\n", "0,1\n1,2\n"},
                                   {u"# Температура масла\na: 1", "# Температура масла\na: 1"},
                                   {u"t\tΔT [°C]\n0\t1\n", "t\tΔT [°C]\n0\t1\n"}}) {
    for (const int width : {2, 4}) {
      for (const bool bigEndian : {false, true}) {
        EXPECT_EQ(decodedText(wideBytes(wide, width, bigEndian)), utf8);
        EXPECT_EQ(decodedText(wideBytes(u'\uFEFF' + wide, width, bigEndian)), utf8);
      }
    }
  }
}

TEST(Encoding, OtherUtf16IsReadWithAMarkAndNotMisreadWithout) {
  const std::u16string wide = u"время\tтемпература\n0\t1\n";
  for (const bool bigEndian : {false, true}) {
    EXPECT_EQ(decodedText(wideBytes(u'\uFEFF' + wide, 2, bigEndian)), "время\tтемпература\n0\t1\n");
    EXPECT_TRUE(refuses([&] { decodedText(wideBytes(wide, 2, bigEndian)); }, {"save it as UTF-8"}));
  }
}

TEST(Encoding, WhatIsNotTextIsRefused) {
  EXPECT_TRUE(refuses([] { decodedText(wideBytes(u"\uFEFFa: 1", 2, false) + '2'); },
                      {"cut short", "UTF-16"}));
  EXPECT_TRUE(refuses([] { decodedText("t,x\n0,1\n1,2\n\0\0\0\0"s); }, {"line 4", "not text"}));
}

}  // namespace
}  // namespace TimeSchur::Details
