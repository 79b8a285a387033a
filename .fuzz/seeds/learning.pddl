(define (problem hall) (:domain sokoban)
 (:init (at-robot a) (at box1 b) (clear a) (clear c)
  (adjacent a b right) (adjacent b a left) (adjacent b c right) (adjacent c b left) (adjacent c d right))
 (:goal (and (at box1 c))))
