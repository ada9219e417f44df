// Private types that the public headers name, but do not need whole.
#pragma once

namespace ogive::detail {

class BitReader;
class BitWriter;
class ByteReader;
class ByteWriter;
class Members;
class Overlay;
class ShareRecord;
class SlotIndex;
struct Holdings;
struct Readings;

}  // namespace ogive::detail
