;; SRFI 1: the list library. Where the SRFI allows a procedure to reuse its argument's pairs and
;; that would gain little, the one with `!` is the pure one under another name.
(define-library (srfi 1)
  (import (midden core)
          (only (midden core dynamic) in-own-frame)
          (only (scheme base) map for-each member assoc))
  ;;> (proper-list? obj) says whether obj is a list that ends in the empty list.
  ;;> (map-in-order procedure list ...) is map, with the calls made from left to right.
  (export
   ;; Shared with R7RS.
   cons list make-list list-copy pair? null? car cdr set-car! set-cdr! list-ref length append
   reverse map for-each member memq memv assoc assq assv
   caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
   caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
   cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr

   xcons cons* list-tabulate circular-list iota
   (rename list? proper-list?) circular-list? dotted-list? not-pair? null-list? list=
   first second third fourth fifth sixth seventh eighth ninth tenth car+cdr
   take drop take-right drop-right take! drop-right! split-at split-at! last last-pair
   length+ append! concatenate concatenate! reverse! append-reverse append-reverse!
   zip unzip1 unzip2 unzip3 unzip4 unzip5

   count fold fold-right pair-fold pair-fold-right reduce reduce-right unfold unfold-right
   append-map append-map! map! (rename map map-in-order) pair-for-each filter-map

   filter remove partition filter! remove! partition!
   find find-tail any every list-index take-while drop-while take-while! span break span! break!
   delete delete! delete-duplicates delete-duplicates!
   alist-cons alist-copy alist-delete alist-delete!

   lset<= lset= lset-adjoin lset-union lset-intersection lset-difference lset-xor
   lset-diff+intersection lset-union! lset-intersection! lset-difference! lset-xor!
   lset-diff+intersection!)
  (include "1/walking.scm" "1/structure.scm" "1/folds.scm" "1/searching.scm" "1/sets.scm"))
