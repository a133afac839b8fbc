#include "tables/TimeSchur_Dates.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

// These return the text after what they have read, or null.

const char* afterNumber(const char* at, long long most, long long& number) {
  char* end = nullptr;
  if (at == nullptr || *at < '0' || *at > '9') return nullptr;
  number = std::strtoll(at, &end, 10);
  return number <= most ? end : nullptr;
}

const char* afterFraction(const char* at, Timestamp& stamp) {
  if (at == nullptr || (*at != '.' && *at != ',') || at[1] < '0' || at[1] > '9') return at;
  for (long long unit = 100'000'000; *++at >= '0' && *at <= '9'; unit /= 10)
    stamp.nanosecond += unit * (*at - '0');
  return at;
}

/// strptime knows neither 24:00 nor the hours of a stopwatch.
const char* afterClock(const char* at, Timestamp& stamp) {
  long long hour = 0;
  std::tm clock{};
  at = afterNumber(at, stamp.date == Timestamp::Date::None ? 999999 : 24, hour);
  if (at == nullptr || (at = strptime(at, ":%M", &clock)) == nullptr) return nullptr;
  if (*at == ':' && (at = afterFraction(strptime(at, ":%S", &clock), stamp)) == nullptr) return at;
  at += std::strspn(at, " ");
  if (const bool isAfternoon = strncasecmp(at, "pm", 2) == 0;
      isAfternoon || strncasecmp(at, "am", 2) == 0) {
    if (hour > 12) return nullptr;
    hour = hour % 12 + (isAfternoon ? 12 : 0);
    at += 2;
  }
  stamp.hasClock = true;
  stamp.second += 3600 * hour + 60LL * clock.tm_min + clock.tm_sec;
  return at;
}

const char* afterFormat(const char* at, const char* format, Timestamp& stamp) {
  std::tm fields{};
  fields.tm_year = 101;  // Typical years have none, and no leap day.
  fields.tm_mday = 1;
  if ((at = strptime(at, format, &fields)) == nullptr || fields.tm_year < 1000 - 1900)
    return nullptr;
  if (std::strstr(format, "%z") != nullptr || std::strstr(format, "%s") != nullptr)
    stamp.zone = fields.tm_gmtoff;
  const int day = fields.tm_mday;
  stamp.second = timegm(&fields);
  return fields.tm_mday == day ? at : nullptr;
}

const char* afterDate(const char* at, bool isMonthFirst, Timestamp& stamp) {
  stamp.date = Timestamp::Date::Certain;
  for (const char* format : {"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d-%b-%Y", "%d/%b/%Y", "%d.%b.%Y",
                             "%d %b %Y", "%b %d, %Y", "%b %d %Y"}) {
    if (const char* end = afterFormat(at, format, stamp)) return end;
  }
  if (const char* end = afterFormat(at, "%Y-%m", stamp); end != nullptr && *end == '\0') return end;
  stamp.date = Timestamp::Date::DayOrMonthFirst;
  for (const char mark : {'/', '.', '-'}) {
    const char format[] = {
        '%', isMonthFirst ? 'm' : 'd', mark, '%', isMonthFirst ? 'd' : 'm', mark, '%', 'Y', 0};
    if (const char* end = afterFormat(at, format, stamp)) return end;
  }
  return nullptr;
}

}  // namespace

std::optional<int> parseZone(std::string_view text) {
  constexpr std::pair<std::string_view, int> hours[] = {
      {"z", 0},     {"utc", 0},   {"gmt", 0},  {"wet", 0},   {"west", 1}, {"cet", 1},
      {"cest", 2},  {"eet", 2},   {"eest", 3}, {"est", -5},  {"edt", -4}, {"cst", -6},
      {"cdt", -5},  {"mst", -7},  {"mdt", -6}, {"pst", -8},  {"pdt", -7}, {"akst", -9},
      {"akdt", -8}, {"hst", -10}, {"jst", 9},  {"aest", 10}, {"aedt", 11}};
  std::string name = folded(text);
  for (const auto& [known, offset] : hours) {
    if (name == known) return 3600 * offset;
  }
  if (name.rfind("utc", 0) == 0 || name.rfind("gmt", 0) == 0) name.erase(0, 3);
  if (name.size() == 2 || name.find(':') == 2) name.insert(1, "0");
  std::tm fields{};
  const char* end = strptime(name.c_str(), "%z", &fields);
  if (end == nullptr || *end != '\0' || std::abs(fields.tm_gmtoff) >= 86400) return std::nullopt;
  return fields.tm_gmtoff;
}

std::optional<Timestamp> parseTimestamp(std::string_view text, bool isMonthFirst,
                                        const std::string& format) {
  // strptime has no %f, but a fraction after the format is read anyway.
  const std::string whole(text), pattern = format.substr(0, format.find(".%f"));
  Timestamp stamp{Timestamp::Date::Certain};
  const char* at = format.empty()
                       ? afterDate(whole.c_str(), isMonthFirst, stamp)
                       : afterFraction(afterFormat(whole.c_str(), pattern.c_str(), stamp), stamp);
  if (at == nullptr && format.empty()) {
    at = afterClock(whole.c_str(), stamp = {});
  } else if (const std::size_t gap = at != nullptr ? std::strspn(at, "Tt, ") : 0; gap > 0) {
    if (const char* end = afterClock(at + gap, stamp)) at = end;
  }
  if (at == nullptr) return std::nullopt;
  if (*at == '\0') return stamp;
  stamp.zone = parseZone(at);
  return stamp.zone && (stamp.hasClock || !format.empty()) ? std::optional(stamp) : std::nullopt;
}

std::optional<Timestamp> anyTimestamp(std::string_view text) {
  const std::optional<Timestamp> stamp = parseTimestamp(text);
  return stamp ? stamp : parseTimestamp(text, true);
}

bool areDateAndClock(std::string_view date, std::string_view clock) {
  const auto first = anyTimestamp(date), second = parseTimestamp(clock);
  return first && second && !first->hasClock && second->date == Timestamp::Date::None;
}

}  // namespace TimeSchur::Details
