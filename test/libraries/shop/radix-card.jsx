import * as Avatar from '@radix-ui/react-avatar';
import * as Checkbox from '@radix-ui/react-checkbox';
import { Separator } from '@radix-ui/react-separator';
import { Slot } from '@radix-ui/react-slot';
import * as Tabs from '@radix-ui/react-tabs';
import { Toggle } from '@radix-ui/react-toggle';
import * as Tooltip from '@radix-ui/react-tooltip';
import { cva } from 'class-variance-authority';
import { clsx } from 'clsx';
import { forwardRef } from 'react';
import { Link } from 'react-router';
import { twMerge } from 'tailwind-merge';
import { Stars } from './stars';

const cn = (...names) => twMerge(clsx(names));

const buttonClasses = cva(
  'inline-flex items-center justify-center rounded-md text-sm font-medium',
  {
    variants: {
      variant: { solid: 'bg-primary text-white shadow', ghost: 'hover:bg-accent' },
      size: { small: 'h-8 px-3 text-xs', medium: 'h-9 px-4 py-2' },
    },
    defaultVariants: { variant: 'solid', size: 'medium' },
  },
);

const Button = forwardRef(function Button({ variant, size, className, asChild, ...props }, ref) {
  const Root = asChild ? Slot : 'button';
  return <Root ref={ref} className={cn(buttonClasses({ variant, size }), className)} {...props} />;
});

function box(classes) {
  return function Box({ className, ...props }) {
    return <div className={cn(classes, className)} {...props} />;
  };
}

const Card = box('rounded-xl border bg-card text-card-foreground shadow');
const CardHeader = box('flex flex-col space-y-1.5 p-6');
const CardContent = box('p-6 pt-0');
const CardFooter = box('flex items-center p-6 pt-0');
const Badge = box('inline-flex items-center rounded-md border px-2.5 py-0.5 text-xs');

export function RadixCard({ product, onAdd }) {
  return (
    <Card className="overflow-hidden">
      <img src={product.image} alt={product.name} loading="lazy" />
      <CardHeader className="flex-row gap-2 p-4">
        <Avatar.Root className="h-8 w-8 rounded-full">
          <Avatar.Fallback>{product.maker[0]}</Avatar.Fallback>
        </Avatar.Root>
        <Link to={`/products/${product.id}`}>{product.name}</Link>
      </CardHeader>
      <CardContent className="p-4">
        <p>{product.summary}</p>
        <Stars rating={product.rating} reviews={product.reviews} />
        {product.labels.map((label) => (
          <Badge key={label}>{label}</Badge>
        ))}
      </CardContent>
      <Separator className="my-2" />
      <CardFooter className="justify-between p-4">
        <Tooltip.Root>
          <Tooltip.Trigger asChild>
            <Toggle aria-label="Save">☆</Toggle>
          </Tooltip.Trigger>
          <Tooltip.Content>Save for later</Tooltip.Content>
        </Tooltip.Root>
        <Button asChild variant="ghost" size="small">
          <Link to={`/products/${product.id}#reviews`}>Reviews</Link>
        </Button>
        <Button onClick={() => onAdd(product.id)}>${product.price}.00</Button>
      </CardFooter>
    </Card>
  );
}

/** Both ask `useSyncExternalStore` whether they are hydrated. */
export function RadixTabsCard({ product }) {
  return (
    <Tabs.Root defaultValue="about">
      <Tabs.List>
        <Tabs.Trigger value="about">{product.name}</Tabs.Trigger>
        <Tabs.Trigger value="reviews">Reviews</Tabs.Trigger>
      </Tabs.List>
      <Tabs.Content value="about">
        <p>{product.summary}</p>
        <Checkbox.Root name="compare" defaultChecked>
          <Checkbox.Indicator>
            <Stars rating={product.rating} reviews={product.reviews} />
          </Checkbox.Indicator>
        </Checkbox.Root>
      </Tabs.Content>
      <Tabs.Content value="reviews">{product.reviews} reviews</Tabs.Content>
    </Tabs.Root>
  );
}
