#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>

namespace TimeSchur {

/// Reads an XML or YAML ParameterList. Unlike Teuchos's readers it never misreads a number: text
/// with one meaning is accepted, and the rest is refused when read or when validated.
///
/// The file may be gzipped. Its content tells the format. The encoding is UTF-8, UTF-16, UTF-32,
/// the one that an XML declaration names, or else Windows-1252 (Latin-1).
///
/// XML values have their declared type, and an int too large for one becomes a long long. Unquoted
/// YAML values are true, false, a number, or else text, unless a tag such as !!double says. In
/// lists named NOX, Belos, Stratimikos, ROL or Tempus, yes and no are bools too. A list of lists is
/// a TwoDArray. A lone top YAML key is the root's name if it is ANONYMOUS or holds mostly sublists.
///
/// The list can go straight to a Solver, which validates it, once the sublists that it does not
/// know are removed: "Problem", "Output", "Response", "Sensitivity", "Fit" and "Periodic".
///
/// Collective over `comm`; rank 0 reads the file. Throws InvalidInput on every rank.
Teuchos::ParameterList readDeck(const std::string& path, const Teuchos::Comm<int>& comm);

}  // namespace TimeSchur
