;; Counts, finds and replaces in a file's bytes, 16 at a time. `node scripts/build-wasm.js` turns this into scan-wasm.ts.
;; plainScanner in scan.ts says the same in TypeScript, and a test holds the two together.
(module
  ;; scan.ts lays it out: numbers from 0 on, then the places that it passes to the routines.
  (memory (export "memory") 33 33)

  ;; All ones in the lanes that lie before $end.
  (func $lanesBefore (param $at i32) (param $end i32) (result v128)
    (i8x16.gt_s
      (i8x16.splat (i32.sub (local.get $end) (local.get $at)))
      (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)))

  ;; Leaves four i32 at address 0: the LFs, the CRs, whether any byte is above 127, and a checksum.
  ;; The checksum is Fletcher's, in four lanes, over the bytes padded with 1 to 16 zeros.
  (func (export "survey") (param $at i32) (param $end i32)
    (local $bytes v128) (local $any v128) (local $sum v128) (local $sums v128)
    (local $feeds v128) (local $returns v128) (local $allFeeds v128) (local $allReturns v128)
    (local $lf v128) (local $cr v128) (local $stop i32) (local $last i32)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (local.set $last
      (i32.sub (local.get $end) (i32.and (i32.sub (local.get $end) (local.get $at)) (i32.const 15))))

    (block $done
      (loop $rounds
        (br_if $done (i32.eq (local.get $at) (local.get $last)))
        ;; A lane counts to 255, so a round has at most that many steps.
        (local.set $stop (i32.add (local.get $at) (i32.const 4080)))
        (if (i32.gt_u (local.get $stop) (local.get $last)) (then (local.set $stop (local.get $last))))
        (local.set $feeds (v128.const i64x2 0 0))
        (local.set $returns (v128.const i64x2 0 0))
        (loop $steps
          (local.set $bytes (v128.load (local.get $at)))
          ;; A match is -1.
          (local.set $feeds (i8x16.sub (local.get $feeds) (i8x16.eq (local.get $bytes) (local.get $lf))))
          (local.set $returns (i8x16.sub (local.get $returns) (i8x16.eq (local.get $bytes) (local.get $cr))))
          (local.set $any (v128.or (local.get $any) (local.get $bytes)))
          (local.set $sum (i32x4.add (local.get $sum) (local.get $bytes)))
          (local.set $sums (i32x4.add (local.get $sums) (local.get $sum)))
          (br_if $steps (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))
        (local.set $allFeeds (i32x4.add (local.get $allFeeds)
          (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (local.get $feeds)))))
        (local.set $allReturns (i32x4.add (local.get $allReturns)
          (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (local.get $returns)))))
        (br $rounds)))

    (local.set $bytes
      (v128.and (v128.load (local.get $at)) (call $lanesBefore (local.get $at) (local.get $end))))
    (local.set $sum (i32x4.add (local.get $sum) (local.get $bytes)))
    (local.set $sums (i32x4.add (local.get $sums) (local.get $sum)))
    (i32.store (i32.const 0) (i32.add (call $total (local.get $allFeeds))
      (i32.popcnt (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $lf))))))
    (i32.store (i32.const 4) (i32.add (call $total (local.get $allReturns))
      (i32.popcnt (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $cr))))))
    (i32.store (i32.const 8) (i8x16.bitmask (v128.or (local.get $any) (local.get $bytes))))
    (i32.store (i32.const 12) (call $total (i32x4.add
      (i32x4.mul (local.get $sum) (v128.const i32x4 0x9e3779b1 0x85ebca6b 0xc2b2ae35 0x27d4eb2f))
      (i32x4.mul (local.get $sums) (v128.const i32x4 0x165667b2 0x7feb352e 0x846ca68a 0x2c1b3c6e))))))

  (func $total (param $lanes v128) (result i32)
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes)))
      (i32.add (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes)))))

  ;; How many bits of the mask of the last step, which ended at $at, stand for bytes from $end on.
  (func $beyond (param $mask i32) (param $at i32) (param $end i32) (result i32)
    (i32.popcnt (i32.shr_u (local.get $mask) (i32.sub (i32.add (local.get $end) (i32.const 16)) (local.get $at)))))

  ;; The CRs that an LF follows. There must be at least two bytes.
  (func (export "countCrlf") (param $at i32) (param $end i32) (result i32)
    (local $count i32) (local $mask i32) (local $lf v128) (local $cr v128)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (local.set $end (i32.sub (local.get $end) (i32.const 1)))
    (loop $steps
      (local.set $mask (i8x16.bitmask (v128.and
        (i8x16.eq (v128.load (local.get $at)) (local.get $cr))
        (i8x16.eq (v128.load offset=1 (local.get $at)) (local.get $lf)))))
      (local.set $count (i32.add (local.get $count) (i32.popcnt (local.get $mask))))
      (br_if $steps (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.sub (local.get $count) (call $beyond (local.get $mask) (local.get $at) (local.get $end))))

  ;; The UTF-16 units of valid UTF-8: one for each byte that starts a character, two from 0xF0 on.
  (func (export "countUnits") (param $at i32) (param $end i32) (result i32)
    (local $bytes v128) (local $units v128) (local $allUnits v128) (local $weights v128) (local $nibble v128)
    (local $stop i32) (local $last i32)
    ;; By a byte's high four bits.
    (local.set $weights (v128.const i8x16 1 1 1 1 1 1 1 1 0 0 0 0 1 1 1 2))
    (local.set $nibble (i8x16.splat (i32.const 15)))
    (local.set $last
      (i32.sub (local.get $end) (i32.and (i32.sub (local.get $end) (local.get $at)) (i32.const 15))))
    (local.set $units (v128.and
      (i8x16.swizzle (local.get $weights) (i8x16.shr_u (v128.load (local.get $last)) (i32.const 4)))
      (call $lanesBefore (local.get $last) (local.get $end))))
    (loop $rounds
      (local.set $allUnits (i32x4.add (local.get $allUnits)
        (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (local.get $units)))))
      (if (i32.ne (local.get $at) (local.get $last)) (then
        ;; A step adds up to 2 to a lane, so a round has at most 127.
        (local.set $stop (i32.add (local.get $at) (i32.const 2032)))
        (if (i32.gt_u (local.get $stop) (local.get $last)) (then (local.set $stop (local.get $last))))
        (local.set $units (v128.const i64x2 0 0))
        (loop $steps
          (local.set $units (i8x16.add (local.get $units) (i8x16.swizzle (local.get $weights)
            (v128.and (i16x8.shr_u (v128.load (local.get $at)) (i32.const 4)) (local.get $nibble)))))
          (br_if $steps (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))
        (br $rounds))))
    (call $total (local.get $allUnits)))

  ;; Where the $size bytes at $needle first lie between $at and $end, or -1. A place is looked at
  ;; closely only if it has two of the needle's bytes, whose indexes are the i32 at 16 and at 20.
  (func $find (export "find") (param $at i32) (param $end i32) (param $needle i32) (param $size i32) (result i32)
    (local $one v128) (local $other v128) (local $low v128) (local $high v128)
    (local $toOne i32) (local $toOther i32) (local $places i32) (local $place i32) (local $same i32)
    (local.set $toOne (i32.load (i32.const 16)))
    (local.set $toOther (i32.load (i32.const 20)))
    (local.set $one (v128.load8_splat (i32.add (local.get $needle) (local.get $toOne))))
    (local.set $other (v128.load8_splat (i32.add (local.get $needle) (local.get $toOther))))
    ;; From here on, the needle must start before $end.
    (local.set $end (i32.sub (local.get $end) (i32.sub (local.get $size) (i32.const 1))))
    (block $absent
      (loop $search
        (br_if $absent (i32.ge_s (local.get $at) (local.get $end)))
        (block $likely
          (loop $steps
            (local.set $low (v128.and
              (i8x16.eq (v128.load (i32.add (local.get $at) (local.get $toOne))) (local.get $one))
              (i8x16.eq (v128.load (i32.add (local.get $at) (local.get $toOther))) (local.get $other))))
            (local.set $high (v128.and
              (i8x16.eq (v128.load offset=16 (i32.add (local.get $at) (local.get $toOne))) (local.get $one))
              (i8x16.eq (v128.load offset=16 (i32.add (local.get $at) (local.get $toOther))) (local.get $other))))
            (br_if $likely (i8x16.bitmask (v128.or (local.get $low) (local.get $high))))
            (br_if $steps (i32.lt_s (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end))))
          (br $absent))
        (local.set $places
          (i32.or (i8x16.bitmask (local.get $low)) (i32.shl (i8x16.bitmask (local.get $high)) (i32.const 16))))
        (loop $eachPlace
          (local.set $place (i32.add (local.get $at) (i32.ctz (local.get $places))))
          (br_if $absent (i32.ge_s (local.get $place) (local.get $end)))
          (local.set $same (i32.const 0))
          (loop $compare
            (local.set $low (i8x16.eq
              (v128.load (i32.add (local.get $place) (local.get $same)))
              (v128.load (i32.add (local.get $needle) (local.get $same)))))
            (local.set $same
              (i32.add (local.get $same) (i32.ctz (i32.xor (i8x16.bitmask (local.get $low)) (i32.const -1)))))
            (if (i32.ge_u (local.get $same) (local.get $size)) (then (return (local.get $place))))
            (br_if $compare (i8x16.all_true (local.get $low))))
          (br_if $eachPlace
            (local.tee $places (i32.and (local.get $places) (i32.sub (local.get $places) (i32.const 1))))))
        (local.set $at (i32.add (local.get $at) (i32.const 32)))
        (br $search)))
    (i32.const -1))

  ;; How often the needle occurs, without overlaps.
  (func (export "count") (param $at i32) (param $end i32) (param $needle i32) (param $size i32) (result i32)
    (local $count i32)
    (loop $occurrences
      (local.set $at (call $find (local.get $at) (local.get $end) (local.get $needle) (local.get $size)))
      (if (i32.ge_s (local.get $at) (i32.const 0)) (then
        (local.set $count (i32.add (local.get $count) (i32.const 1)))
        (local.set $at (i32.add (local.get $at) (local.get $size)))
        (br $occurrences))))
    (local.get $count))

  ;; Copies $size bytes and up to 16 more, and gives where they end. memory.copy is slow to start.
  (func $append (param $out i32) (param $at i32) (param $size i32) (result i32)
    (local $done i32)
    (loop $steps
      (v128.store (i32.add (local.get $out) (local.get $done)) (v128.load (i32.add (local.get $at) (local.get $done))))
      (br_if $steps (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 16))) (local.get $size))))
    (i32.add (local.get $out) (local.get $size)))

  ;; Writes the bytes to $out with $other in place of each needle, and gives where they end.
  (func (export "replace") (param $at i32) (param $end i32) (param $needle i32) (param $size i32)
    (param $other i32) (param $otherSize i32) (param $out i32) (result i32)
    (local $found i32)
    (loop $occurrences
      (local.set $found (call $find (local.get $at) (local.get $end) (local.get $needle) (local.get $size)))
      (if (i32.ge_s (local.get $found) (i32.const 0)) (then
        (local.set $out (call $append (local.get $out) (local.get $at) (i32.sub (local.get $found) (local.get $at))))
        (local.set $out (call $append (local.get $out) (local.get $other) (local.get $otherSize)))
        (local.set $at (i32.add (local.get $found) (local.get $size)))
        (br $occurrences))))
    (call $append (local.get $out) (local.get $at) (i32.sub (local.get $end) (local.get $at)))))
