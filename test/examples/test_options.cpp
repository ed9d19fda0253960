#include <gtest/gtest.h>

#include <clocale>
#include <vector>

#include "common/numbers.h"
#include "common/options.h"

namespace {

TEST(Numbers, AreTakenAsPeopleTypeThem) {
  const std::pair<const char*, double> cases[] = {
      {"1e-3", 1e-3},         {"1E-3", 1e-3},    {"1d-3", 1e-3},    {"1.5D+2", 150},
      {"1/80", 1.0 / 80},     {"+2", 2},         {"-.5", -0.5},     {"3.", 3},
      {"0,001", 1e-3},        {"2,5", 2.5},      {"1,5e-2", 0.015}, {"1.000", 1},
      {"1234,567", 1234.567}, {" 1 / 4 ", 0.25}, {"010", 10},       {"1e\u22123", 1e-3},
      {"0e-999", 0}};
  // Where the German locale is not installed, its pass repeats the one before.
  for (const char* locale : {"", "de_DE.UTF-8", "C"}) {
    std::setlocale(LC_NUMERIC, locale);
    for (const auto& [text, expected] : cases) {
      double value = -1;
      EXPECT_STREQ(parseNumber(text, false, &value), nullptr) << text;
      EXPECT_EQ(value, expected) << text;
    }
  }
}

TEST(Numbers, AreRefusedWhenBadOrAmbiguous) {
  for (const char* text : {"",          " ",       ".",
                           "nan",       "inf",     "-inf",
                           "1e999",     "1e-999",  "1e99999999999",
                           "0x10",      "1,000",   "12,345",
                           "1,000,000", "1.000,5", "1 000",
                           "1e",        "e3",      "1/0",
                           "1/",        "1/2/3",   "1/1.000",
                           "--1",       "2x",      "1e300/1e-300"}) {
    double value = 7;
    EXPECT_NE(parseNumber(text, false, &value), nullptr) << text;
    EXPECT_EQ(value, 7) << text;
  }
  double value = 0;
  EXPECT_NE(parseNumber(std::string(500, '1').c_str(), false, &value), nullptr);
  EXPECT_NE(parseNumber("2.5", true, &value), nullptr);
  EXPECT_NE(parseNumber("1.000", true, &value), nullptr);
  EXPECT_STREQ(parseNumber("1e3", true, &value), nullptr);
  EXPECT_EQ(value, 1000);
}

class Options : public testing::Test {
 protected:
  int parse(std::vector<const char*> words) {
    const Option table[] = {
        {"all", "A flag", &all, nullptr, nullptr, 0, 0, nullptr, nullptr, nullptr},
        {"count", "An integer", nullptr, &count, nullptr, 1, 100, nullptr, nullptr, nullptr},
        {"speed", "A real", nullptr, nullptr, &speed, -1, 1, nullptr, nullptr, nullptr},
        {"file", "A text", nullptr, nullptr, nullptr, 0, 0, &file, nullptr, nullptr},
        {"ends", "A choice", nullptr, nullptr, nullptr, 0, 0, nullptr, &ends, "open|closed"},
        {}};
    const Option* tables[] = {table, nullptr};
    words.insert(words.begin(), "program");
    char buffer[2000] = "";
    FILE* stream = fmemopen(buffer, sizeof buffer, "w");
    const int status = parseOptions("Summary", tables, static_cast<int>(words.size()),
                                    const_cast<char**>(words.data()), stream, stream);
    std::fclose(stream);
    output = buffer;
    return status;
  }
  bool all = false;
  int count = 5, ends = 0;
  double speed = 0.5;
  const char* file = nullptr;
  std::string output;
};

TEST_F(Options, TakeBothSpellings) {
  EXPECT_EQ(parse({"--count=7", "--speed", "-1/4", "--all", "--file=a=b", "--ends", "closed"}),
            OPTIONS_ACCEPTED);
  EXPECT_EQ(output, "");
  EXPECT_TRUE(all);
  EXPECT_EQ(count, 7);
  EXPECT_EQ(speed, -0.25);
  EXPECT_STREQ(file, "a=b");
  EXPECT_EQ(ends, 1);
}

TEST_F(Options, AreRefusedByName) {
  const std::vector<const char*> cases[] = {
      {"--count", "0"},    {"--count", "1e30"}, {"--count", "2.5"}, {"--count"},
      {"--speed", "nan"},  {"--speed", "1.01"}, {"--file", ""},     {"--file", "--all"},
      {"--ends", "close"}, {"--cou", "3"},      {"stray"},          {"--"}};
  for (const auto& words : cases) {
    EXPECT_EQ(parse(words), EXIT_BAD_OPTION) << words[0];
    EXPECT_NE(output.find(words[0]), std::string::npos) << output;
  }
  EXPECT_EQ(parse({"--all=no"}), EXIT_BAD_OPTION);
}

TEST_F(Options, HelpWinsAndShowsTheDefaults) {
  EXPECT_EQ(parse({"--count=9", "--bad", "--help"}), 0);
  for (const char* part : {"--count", "default: 5", "open|closed", "default: open"}) {
    EXPECT_NE(output.find(part), std::string::npos) << output;
  }
}

}  // namespace
